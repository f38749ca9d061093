using System.Collections.Immutable;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>One reading, as much of it as a chart needs.</summary>
internal readonly record struct TrendPoint(
    double TimeS, double? TemperatureC, double? TrackedC, double? TrackedSigmaC, bool Held, double? T10C, double? T90C)
{
    /// <summary>Which scan of the exam it is from. No line joins two scans.</summary>
    public int Scan { get; init; }

    /// <summary>How far it lies from another, in the mean or in T10.</summary>
    public double DistanceC(TrendPoint other) =>
        Math.Max(Math.Abs((TrackedC - other.TrackedC) ?? 0), Math.Abs((T10C - other.T10C) ?? 0));
}

/// <summary>How much of which trend a viewer has.</summary>
internal readonly record struct TrendCursor(TrendBuffer? Trend, int Stride, int Count);

/// <summary>A session's readings in bounded memory: when it is full it keeps one of each two, and so on.</summary>
internal sealed class TrendBuffer(int capacity = 2000)
{
    private readonly List<TrendPoint> _points = [];
    private int _sinceLast;

    /// <summary>How many readings each point stands for.</summary>
    public int Stride { get; private set; } = 1;

    public int Count => _points.Count;

    public void Add(Reading reading, ExamAxis? axis = null)
    {
        var (held, voxel) = (reading.WaterSource == WaterSource.Held, reading.Distribution);
        var timeS = axis?.Advance(reading.TimeS) ?? reading.TimeS;
        var point = new TrendPoint(
            timeS, reading.TemperatureC, reading.TrackedC, reading.TrackedSigmaC, held, voxel?.T10C, voxel?.T90C)
        {
            Scan = axis?.Scan ?? 0,
        };
        if (_sinceLast++ % Stride != 0)
        {
            _points[^1] = Further(_points[^2], _points[^1], point);
            return;
        }

        if (_points.Count == capacity)
        {
            Halve();
        }

        _points.Add(point);
    }

    public ImmutableArray<TrendPoint> From(int index) => [.. _points.Skip(index)];

    /// <summary>The part of the trend that a viewer lacks, and the cursor to ask with next time.</summary>
    public (int From, ImmutableArray<TrendPoint> Points, TrendCursor Next) After(TrendCursor cursor)
    {
        // The last point is sent again, as it may have been replaced by a later reading of its stride.
        var from = cursor.Trend == this && cursor.Stride == Stride ? Math.Max(cursor.Count - 1, 0) : 0;
        return (from, From(from), new(this, Stride, Count));
    }

    // Thinning keeps whichever point strays further, so that a short peak is not lost.
    private static TrendPoint Further(TrendPoint before, TrendPoint first, TrendPoint second) =>
        first.TrackedC is null || second.DistanceC(before) > first.DistanceC(before) ? second : first;

    private void Halve()
    {
        for (var i = 0; i < capacity / 2; i++)
        {
            _points[i] = Further(_points[Math.Max(i - 1, 0)], _points[2 * i], _points[(2 * i) + 1]);
        }

        _points.RemoveRange(capacity / 2, capacity / 2);
        (Stride, _sinceLast) = (2 * Stride, 1);
    }
}
