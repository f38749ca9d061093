using System.Text.Json;
using static ThermoMonitor.Daemon.Tests.Release.ReleaseFiles;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>The JSON fields and CSV columns of the commands that need no daemon.</summary>
public sealed class CommandOutputSurfaceTests : IDisposable
{
    private readonly ReleaseFiles _files = new();
    private readonly List<string> _found = [];

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task Analyze_keeps_its_fields_and_columns()
    {
        await RunAsync("json", "analyze", _files.Recording(Heating), "--profile", "ablation", "--readings", _files["r.jsonl"]);
        await RunAsync("json", "analyze", _files.Recording(Killed), "--readings", _files["r.csv"]);
        AddColumns("readings.csv", "r.csv");
        _found.AddRange(
            File.ReadLines(_files["r.jsonl"]).SelectMany(line => Surface.Fields("readings.jsonl", JsonElement.Parse(line))));

        // One input is noise and one is no recording, for a refusal and an error; the exit code is then not 0.
        (await Cli.RunAsync("simulate", "rest", "--transients", "1", "--bound", "100", "--out", _files["noise.mrd"], "--json"))
            .Json();
        var batch = await Cli.RunAsync(
            "analyze", _files.Recording(Heating), _files.Recording(Killed), _files["noise.mrd"], _files["exam/external.csv"],
            "--profile", "ablation", "--csv", _files["batch.csv"], "--json");
        _found.AddRange(Surface.Fields("batch.json", JsonElement.Parse(batch.Output)));
        AddColumns("batch.csv", "batch.csv");

        Surface.IsKept("analyze.txt", _found);
    }

    [Fact]
    public async Task Simulate_keeps_its_fields_and_columns()
    {
        await RunAsync("scan.json", "simulate", "rest", "--transients", "1", "--out", _files["rest.mrd"]);
        await RunAsync("exam.json", "simulate", "exam", "--out", _files["new"]);
        await RunAsync("cohort.json", "simulate", "cohort", "--out", _files["cohort.csv"]);
        AddColumns("scan.truth.csv", "rest.truth.csv");
        AddColumns("exam/truth.csv", "new/truth.csv");
        AddColumns("exam/external.csv", "new/external.csv");
        AddColumns("exam/phantom-external.csv", "new/phantom-external.csv");
        AddColumns("cohort.csv", "cohort.csv");

        Surface.IsKept("simulate.txt", _found);
    }

    [Fact]
    public async Task Dynamic_keeps_the_fields_of_each_model()
    {
        foreach (var model in (string[])["constant", "linear"])
        {
            await RunAsync(model, "dynamic", _files.Recording(Heating), "--model", model);
        }

        await RunAsync("exponential", "dynamic", await SimulateAsync("ablation", 60), "--model", "exponential");
        await RunAsync("multi-echo", "dynamic", await SimulateAsync("multi-echo", 8), "--model", "multi-echo");
        await RunAsync("block", "dynamic", await SimulateAsync("block", 30), "--model", "block");

        Surface.IsKept("dynamic.txt", _found);

        async Task<string> SimulateAsync(string scenario, int transients)
        {
            var path = _files[$"{scenario}.mrd"];
            string[] size = ["--transients", $"{transients}", "--coils", "1", "--points", "512"];
            (await Cli.RunAsync(["simulate", scenario, .. size, "--out", path, "--json"])).Json();
            return path;
        }
    }

    [Fact]
    public async Task Precision_keeps_its_fields()
    {
        await RunAsync("json", "precision", _files.Recording(Killed), "--trials", "20");

        Surface.IsKept("precision.txt", _found);
    }

    [Fact]
    public async Task Calibrate_keeps_its_fields()
    {
        File.WriteAllLines(
            _files["baths.csv"],
            ["recording,probeC", .. new[] { $"{Killed}.mrd,33.5", $"{Heating}.mrd,41.8", $"{Peak}.mrd,52.3" }
                .Select(row => $"data/recordings/{row}")]);
        await RunAsync("json", "calibrate", _files["baths.csv"], "--out", _files["site.json"]);
        _found.AddRange(Surface.Fields("file", JsonElement.Parse(File.ReadAllText(_files["site.json"]))));

        Surface.IsKept("calibrate.txt", _found);
    }

    [Fact]
    public async Task Bounds_keeps_its_fields_and_columns()
    {
        await RunAsync("json", "bounds", "--sweep", _files["sweep.csv"]);
        AddColumns("sweep.csv", "sweep.csv");

        Surface.IsKept("bounds.txt", _found);
    }

    [Fact]
    public async Task Sensitivity_keeps_its_fields()
    {
        await RunAsync("json", "sensitivity", _files["exam/external.csv"], "--scan-gain", "88");

        Surface.IsKept("sensitivity.txt", _found);
    }

    [Fact]
    public async Task Quantify_keeps_its_fields()
    {
        await RunAsync("json", "quantify", _files["exam/exam.json"], "--export", _files["spectra"]);

        Surface.IsKept("quantify.txt", _found);
    }

    private async Task RunAsync(string source, params string[] arguments) =>
        _found.AddRange(Surface.Fields(source, (await Cli.RunAsync([.. arguments, "--json"])).Json()));

    private void AddColumns(string source, string file) =>
        _found.AddRange(Surface.Columns(source, File.ReadAllText(_files[file])));
}
