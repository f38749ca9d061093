using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>
/// An exam's readings and events on one axis, and what they add up to. Its memory does not grow with the readings.
/// </summary>
internal sealed class ExamCourse
{
    // A longer pause between two readings is a gap in the data, and counts as neither in the band nor out of it.
    private const double LongestStepS = 60;

    private readonly ExamAxis _axis = new();

    public TrendBuffer Trend { get; } = new();

    public List<PlacedEvent> Events { get; } = [];

    /// <summary>Those in force at the end.</summary>
    public AlarmSettings Limits { get; private set; } = new();

    public double? PeakC { get; private set; }

    public double? PeakT10C { get; private set; }

    public double? LowestC { get; private set; }

    /// <summary>The last reading that has a dose, which is the exam's.</summary>
    public Reading? Dosed { get; private set; }

    /// <summary>The time with a live temperature and a limit to hold it against.</summary>
    public double JudgedS { get; private set; }

    /// <summary>The part of that in which the mean, T10 and the worst case were inside the limits then in force.</summary>
    public double InBandS { get; private set; }

    public double LengthS => _axis.EndS;

    public void Add(
        DateTimeOffset startedAt, AlarmSettings limits, IEnumerable<Reading> readings, IReadOnlyList<SessionEvent> events)
    {
        _axis.Begin(startedAt);
        Limits = limits;
        var changes = new Queue<SessionEvent>(events.Where(noted => noted is { Limits: not null, TimeS: not null }));
        Reading? before = null;
        foreach (var reading in readings)
        {
            while (changes.TryPeek(out var change) && (change.Index ?? -1) < reading.Index)
            {
                Limits = changes.Dequeue().Limits!;
            }

            Add(reading, reading.TimeS - before?.TimeS ?? 0);
            before = reading;
        }

        Events.AddRange(events.Select(_axis.Place));
    }

    private static double? Higher(double? first, double? second) => first is null || second > first ? second : first;

    private void Add(Reading reading, double stepS)
    {
        Trend.Add(reading, _axis);
        Dosed = reading.Cem43Min is null ? Dosed : reading;
        if (reading.TrackedC is not { } meanC)
        {
            return;
        }

        var tenthC = reading.Distribution?.T10C;
        (PeakC, PeakT10C, LowestC) = (Higher(PeakC, meanC), Higher(PeakT10C, tenthC), -Higher(-LowestC, -meanC));
        if (stepS is > 0 and <= LongestStepS && Limits.IsLive(reading)
            && (Limits.TemperatureLowC ?? Limits.TemperatureHighC) is not null)
        {
            var hottestC = Higher(Higher(meanC, tenthC), reading.WorstCaseC);
            JudgedS += stepS;
            InBandS += hottestC > Limits.TemperatureHighC || meanC < Limits.TemperatureLowC ? 0 : stepS;
        }
    }
}
