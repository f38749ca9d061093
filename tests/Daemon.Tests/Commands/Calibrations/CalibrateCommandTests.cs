using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Tests.Commands.Calibrations;

public sealed class CalibrateCommandTests : IDisposable
{
    // As release 1.0 wrote it. It must open in every later release.
    private const string Version1 = """
        {
          "schemaVersion": 1, "name": "site",
          "references": {
            "NAA": {
              "interceptC": 315.5, "interceptSigmaC": 1, "slopeCPerPpm": 104, "slopeSigmaCPerPpm": 0.4,
              "residualSdC": 0.1, "points": 5
            },
            "Cr": null, "Cho": null
          },
          "validFromC": 20, "validToC": 50, "accuracyC": 0.14, "recordings": 5, "warnings": []
        }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_site_whose_singlets_read_high_is_put_right()
    {
        var rows = Enumerable.Range(0, 4).Select(i => $"{Path.GetFileName(Scan(20 + (10 * i)))};{20 + (10 * i)},0");
        File.WriteAllLines(_folder.File("table.csv"), ["Water bath, March", "File;Temperature (°C)", .. rows]);

        var fitted = (await Cli.RunAsync("calibrate", _folder.File("table.csv"), "--out", _folder.File("site.json"), "--json"))
            .Json();
        var result = (await Cli.RunAsync("analyze", Scan(33), "--calibration", _folder.File("site.json"), "--json")).Json();

        Assert.Equal(103.8, fitted.GetProperty("references").GetProperty("NAA").GetProperty("slopeCPerPpm").GetDouble(), 0.5);
        Assert.Equal((20, 50), (fitted.GetProperty("validFromC").GetDouble(), fitted.GetProperty("validToC").GetDouble()));
        Assert.Equal("few-recordings", Assert.Single(fitted.GetProperty("warningCodes").EnumerateArray()).GetString());
        Assert.Equal(33, result.GetProperty("temperatureC").GetDouble(), 0.1);
    }

    [Theory]
    [InlineData(new[] { 20, 30 }, "Add recordings")]
    [InlineData(new[] { 20, 50, 40, 30 }, "Check the probe")]
    public async Task A_table_that_gives_no_line_exits_3_and_writes_nothing(int[] probes, string remedy)
    {
        File.WriteAllLines(
            _folder.File("table.csv"), ["recording,probeC", .. probes.Select((probe, i) => $"{Scan(20 + (10 * i))},{probe}")]);
        var result = await Cli.RunAsync("calibrate", _folder.File("table.csv"), "--out", _folder.File("site.json"));

        Assert.Equal((3, false), (result.ExitCode, File.Exists(_folder.File("site.json"))));
        Assert.Contains(remedy, result.Error);
    }

    [Fact]
    public void A_file_of_version_1_opens() => Assert.Equal(new(315.5, 104), Resolve(Version1).Naa);

    [Theory]
    [InlineData("\"schemaVersion\": 1", "\"schemaVersion\": 2", "Update")]
    [InlineData("104", "-104", "positive")]
    [InlineData("315.5", "351.5", "too far")]
    [InlineData("validToC", "validTo", "validToC")]
    public void A_later_or_mistyped_file_is_refused(string good, string bad, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Resolve(Version1.Replace(good, bad))).Message);

    private Thermometry.Calibration Resolve(string json)
    {
        File.WriteAllText(_folder.File("typed.json"), json);
        return CalibrationFile.Resolve(_folder.File("typed.json"));
    }

    private string Scan(int celsius)
    {
        var scenario = new Scenario { Transients = 4, BoundC = 0.02, TemperatureC = _ => celsius, OffsetsC = new(2, 1.5, 3) };
        MrdFile.Write(_folder.File($"{celsius}.mrd"), scenario.Simulate(celsius).Recording);
        return _folder.File($"{celsius}.mrd");
    }
}
