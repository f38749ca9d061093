using System.Diagnostics;
using HdrHistogram;

namespace ThermoMonitor.Benchmarks;

/// <summary>The whole path, from the scanner socket to an MQTT subscriber, with recording on.</summary>
internal static class DaemonSpeed
{
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(40);

    public static async Task LatencyAsync(Workbench bench, double? baselineMs)
    {
        // This process has its own first-time costs, which are not the daemon's.
        using (var rehearsal = await Daemon.StartAsync(bench))
        {
            await rehearsal.ScanAsync("one", 100, Pace / 4);
        }

        using var daemon = await Daemon.StartAsync(bench);
        var ticks = await daemon.ScanAsync("one", 1000, Pace);
        var (all, firstMs) = (Histogram(ticks), ticks[..10].Max(t => 1000.0 * t!.Value / Stopwatch.Frequency));
        var (median, tail) = (baselineMs / all.Ms(50), baselineMs / all.Ms(99));
        Figure.Print(
            "Socket to subscriber, median",
            $"{all.Ms(50):F2} ms, {median:F1} times the baseline",
            "8 times",
            median is null ? null : median >= 8);
        Figure.Print(
            "Socket to subscriber, p99",
            $"{all.Ms(99):F2} ms, {tail:F1} times the baseline",
            "2 times",
            tail is null ? null : tail >= 2);
        Figure.Print("Slowest of the first ten", $"{firstMs:F1} ms", "under 20 ms", firstMs < 20);
    }

    public static async Task LargeObjectsAsync(Workbench bench)
    {
        using var daemon = await Daemon.StartAsync(
            bench, start => start.Environment["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location);
        int Count() => daemon.Log.Count(line => line.StartsWith(StartupHook.Marker, StringComparison.Ordinal));
        var scan = daemon.ScanAsync("one", 600, Pace);
        await Task.Delay(100 * Pace);
        var settling = Count();
        await scan;
        var steady = Count() - settling;
        Figure.Print(
            "Large objects, whole daemon",
            $"{steady} in 500 transients ({settling} before)",
            "none",
            settling > 0 && steady == 0);
    }

    public static async Task MemoryAsync(Workbench bench)
    {
        using var daemon = await Daemon.StartAsync(bench);
        var pace = Pace / 4;
        var scan = daemon.ScanAsync("one", 10_100, pace);
        List<double> resident = [];
        foreach (var transients in (int[])[1000, 4000, 5000])
        {
            await Task.Delay(transients * pace);
            resident.Add(daemon.ResidentMB.Now);
        }

        var peak = daemon.ResidentMB.Peak;
        await scan;
        var value = $"{resident[0]:F0}, {resident[1]:F0} and {resident[2]:F0} MB; peak {peak:F0}";
        var met = peak < 200 && resident[2] < 1.1 * resident[0];
        Figure.Print("Memory at 1000, 5000 and 10000 transients", value, "under 200 MB, flat", met);
    }

    public static async Task ManyScannersAsync(Workbench bench)
    {
        const int Scanners = 64, Seconds = 60;
        using var daemon = await Daemon.StartAsync(bench);
        var (tr, random) = (TimeSpan.FromSeconds(1), new Random(1));

        // Scanners know nothing of each other, so each has its own phase within the TR.
        var scans = await Task.WhenAll(
            Enumerable.Range(0, Scanners).Select(i => daemon.ScanAsync($"s{i}", Seconds, tr, tr * random.NextDouble())));
        var all = Histogram(scans.SelectMany(scan => scan));
        var dropped = (Scanners * Seconds) - all.TotalCount;
        var value = $"{dropped} dropped; median {all.Ms(50):F1}, p99 {all.Ms(99):F1} ms; {daemon.ResidentMB.Peak:F0} MB";
        Figure.Print("64 scanners, TR 1 s, for a minute", value, "none; p99 under 50 ms", dropped == 0 && all.Ms(99) < 50);
    }

    private static LongHistogram Histogram(IEnumerable<long?> ticks)
    {
        var histogram = Figure.NewHistogram();
        ticks.OfType<long>().ToList().ForEach(histogram.RecordValue);
        return histogram;
    }
}
