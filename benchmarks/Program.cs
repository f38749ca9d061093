using ThermoMonitor.Benchmarks;

// Run from the repository's root. Arguments choose among the measurements below; with none, all are made.
using var bench = await Workbench.PrepareAsync();
var baselineMs = await Baseline.MedianMsAsync();
(string Name, Func<Task> Run)[] measurements =
[
    ("engine", () => Task.Run(() => EngineSpeed.Run(baselineMs))),
    ("latency", () => DaemonSpeed.LatencyAsync(bench, baselineMs)),
    ("allocation", () => DaemonSpeed.LargeObjectsAsync(bench)),
    ("memory", () => DaemonSpeed.MemoryAsync(bench)),
    ("scanners", () => DaemonSpeed.ManyScannersAsync(bench)),
    ("analyze", () => CommandSpeed.AnalyzeAsync(bench)),
    ("fit", () => CommandSpeed.FitAsync(bench, baselineMs)),
    ("dynamic", () => CommandSpeed.DynamicAsync(bench)),
];
if (args.Except(measurements.Select(measurement => measurement.Name)).Any())
{
    Console.Error.WriteLine($"Choose among: {string.Join(", ", measurements.Select(measurement => measurement.Name))}.");
    return 2;
}

foreach (var (_, run) in measurements.Where(measurement => args.Length == 0 || args.Contains(measurement.Name)))
{
    await run();
}

return 0;
