using System.Diagnostics;
using System.Numerics.Tensors;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Benchmarks;

/// <summary>The engine alone, and the floor under it.</summary>
internal static class EngineSpeed
{
    private const int Count = 10_000;

    public static void Run(double? baselineMs)
    {
        // The mean swings between 37 and 47 °C, so that the list of readouts can be played round and round.
        var periodS = Workbench.Workload.Transients * Workbench.Workload.RepetitionTimeS;
        var heating = Workbench.Workload with
        {
            Spot = new(6),
            TemperatureC = timeS => 42 - (5 * Math.Cos(2 * Math.PI * timeS / periodS)),
        };
        Run("at rest", Workbench.Workload, baselineMs);
        Run("with a hot spot", heating, baselineMs);
    }

    private static void Run(string name, Scenario scenario, double? baselineMs)
    {
        var recording = scenario.Simulate(1).Recording;
        var readouts = recording.Readouts.ToList();
        var engine = new Thermometer("benchmark", recording.Header.Scan) { KeepsAverage = true };
        var (times, floor) = (Figure.NewHistogram(), Figure.NewHistogram());
        using var arrived = readouts[0].Copy();
        var (allocated, read, sum) = (0L, 0, 0f);

        // The first half lets the runtime settle. Each FID is copied in first, as the baseline's and the socket's are just made.
        for (var i = -Count; i < Count; i++)
        {
            readouts[(i + Count) % readouts.Count].Samples.CopyTo(arrived.Samples);
            arrived.TimeS = i + Count;
            var (bytes, start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
            var readings = engine.Process(arrived);
            var (ticks, used) = (Stopwatch.GetTimestamp() - start, GC.GetAllocatedBytesForCurrentThread() - bytes);

            readouts[(i + Count) % readouts.Count].Samples.CopyTo(arrived.Samples);
            start = Stopwatch.GetTimestamp();
            sum += TensorPrimitives.Sum<float>(arrived.Samples);
            if (i >= 0)
            {
                floor.RecordValue(Stopwatch.GetTimestamp() - start);
                times.RecordValue(ticks);
                (allocated, read) = (
                    allocated + used, read + (readings[0].Status == ReadingStatus.Ok && float.IsFinite(sum) ? 1 : 0));
            }
        }

        var gain = baselineMs / times.Ms(50);
        Figure.Print("Floor: one pass over the bytes, median", $"{floor.Ms(50):F3} ms");
        Figure.Print(
            $"Engine {name}, median (p99)",
            $"{times.Ms(50):F3} ms ({times.Ms(99):F3}), {gain:F0} times the baseline",
            "60 times",
            gain is null ? null : gain >= 60);
        Figure.Print(
            "Engine allocation",
            $"{allocated / Count} B a transient; {read} of {Count} ok",
            "under 2 KB",
            allocated / Count < 2048);
    }
}
