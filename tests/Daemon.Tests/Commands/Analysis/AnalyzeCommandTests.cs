using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Acquisition.Tests.Fixtures;

namespace ThermoMonitor.Daemon.Tests.Commands.Analysis;

public sealed class AnalyzeCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_JSON_has_the_promised_fields_and_the_profiles_alarms()
    {
        var path = Save("hot été.mrd", new() { Transients = 10, TemperatureC = _ => 50 });
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^100]);
        var json = (await Cli.RunAsync("analyze", path, "--profile", "ablation", "--json")).Json();

        HashSet<string> promised =
        [
            "schemaVersion", "transients", "accepted", "temperatureC", "sigmaC", "accuracyC", "waterSource", "references",
            "weightings", "minC", "maxC", "cem43Min", "alarms", "sensitivity", "warnings",
        ];
        Assert.Superset(promised, json.EnumerateObject().Select(field => field.Name).ToHashSet());
        Assert.Equal(50, json.GetProperty("temperatureC").GetDouble(), 0.2);
        Assert.Equal("temperature-high", json.GetProperty("alarms")[0].GetProperty("name").GetString());
        Assert.Contains("cut short", json.GetProperty("warnings")[0].GetString());
    }

    [Fact]
    public async Task A_refusal_exits_3_after_the_readings_are_written()
    {
        var path = Save(
            "nulled.mrd",
            new() { Transients = 4, Water = Thermometry.WaterSource.Held, Disturbances = _ => new() { Scale = default } });
        var result = await Cli.RunAsync("analyze", path, "--readings", _folder.File("r.csv"));

        Assert.Equal((3, 5), (result.ExitCode, File.ReadAllLines(_folder.File("r.csv")).Length));
        Assert.Contains("nulled.mrd", result.Error);
    }

    [Fact]
    public async Task One_bad_file_among_many_costs_only_its_own_row_and_companions_get_none()
    {
        Save("a.mrd", new() { Transients = 4 });
        _folder.Write("b.rda", "junk"u8.ToArray());
        _folder.WritePair("c_act", [Fids.Brain()]);
        _folder.WritePair("c_ref", [Fids.Water()]);

        var result = await Cli.RunAsync(["analyze", .. Directory.GetFiles(_folder.Path).Order(StringComparer.Ordinal)]);

        var rows = result.Output.TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        Assert.Equal(
            ["input status", "a.mrd ok", "b.rda unreadable", "c_act.SDAT ok"],
            rows.Select(row => $"{Path.GetFileName(row[0])} {row[1]}"));
        Assert.Equal(2, result.ExitCode);
    }

    [Theory]
    [InlineData("--readngs", "no option")]
    [InlineData("--csv", "would be overwritten")]
    public async Task A_slip_on_the_command_line_exits_2_and_harms_nothing(string option, string message)
    {
        var path = _folder.Write("scan.rda", TextExports.Rda(Fids.Brain()));
        var result = await Cli.RunAsync("analyze", path, option, path);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.Equal(TextExports.Rda(Fids.Brain()), File.ReadAllBytes(path));
    }

    private string Save(string name, Scenario scenario)
    {
        MrdFile.Write(_folder.File(name), scenario.Simulate(1).Recording);
        return _folder.File(name);
    }
}
