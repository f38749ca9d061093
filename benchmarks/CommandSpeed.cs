using System.Diagnostics;

namespace ThermoMonitor.Benchmarks;

/// <summary>Offline commands, timed as whole processes.</summary>
internal static class CommandSpeed
{
    public static async Task AnalyzeAsync(Workbench bench)
    {
        const string Pair = "../shared/data/real/philips-3t-brain/";
        if (!Directory.Exists(Pair))
        {
            Figure.Print("analyze, SDAT pair", $"not run: it needs {Pair}");
            return;
        }

        var median = await MedianSecondsAsync(bench, "analyze", Pair + "metab.sdat", "--water", Pair + "water.sdat", "--json");
        Figure.Print("analyze, SDAT pair, median", $"{median:F2} s", "under 0.5 s", median < 0.5);
    }

    public static async Task FitAsync(Workbench bench, double? baselineMs)
    {
        const string Name = "fit, challenge spectrum, median", Challenge = "../shared/data/fitting/challenge/";
        if (!Directory.Exists(Challenge))
        {
            Figure.Print(Name, $"not run: it needs {Challenge}");
            return;
        }

        var median = await MedianSecondsAsync(
            bench, "fit", Challenge + "dataset1.RAW", "--water", Challenge + "dataset1.H2O",
            "--basis", Challenge + "press3T_30ms.BASIS", "--json");
        var transients = 1000 * median / baselineMs;
        var ratio = transients is null ? "" : $", {transients:F0} baseline transients";
        Figure.Print(Name, $"{median:F2} s{ratio}", "at most 60", transients is null ? null : transients <= 60);
    }

    public static async Task DynamicAsync(Workbench bench)
    {
        async Task<(double Seconds, double PeakMB)> FitAsync(int transients)
        {
            var file = Path.Combine(bench.Folder, "dynamic.mrd");
            await RunAsync(bench, "simulate", "rest", "--transients", $"{transients}", "--points", "2048", "--out", file);
            return await RunAsync(bench, "dynamic", file, "--model", "linear", "--json");
        }

        var (small, large) = (await FitAsync(1000), await FitAsync(10_000));
        Figure.Print(
            "dynamic, 1000 x 2048", $"{small.Seconds:F1} s, {small.PeakMB:F0} MB", "5 s, 500 MB", small is ( < 5, < 500));
        Figure.Print(
            "dynamic, 10000 x 2048",
            $"{large.Seconds:F1} s, {large.PeakMB:F0} MB",
            "linear",
            large.Seconds < 10 * small.Seconds && large.PeakMB < 10 * small.PeakMB);
    }

    private static async Task<double> MedianSecondsAsync(Workbench bench, params string[] arguments)
    {
        List<double> seconds = [];
        for (var run = 0; run < 11; run++)
        {
            seconds.Add((await RunAsync(bench, arguments)).Seconds);
        }

        return seconds.Order().ElementAt(seconds.Count / 2);
    }

    private static async Task<(double Seconds, double PeakMB)> RunAsync(Workbench bench, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(bench.Program(arguments))!;
        var (exit, errors, peak) = (process.WaitForExitAsync(), process.StandardError.ReadToEndAsync(), 0L);
        process.BeginOutputReadLine();
        while (await Task.WhenAny(exit, Task.Delay(20)) != exit)
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the wait and the look.
            }
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException(await errors);
    }
}
