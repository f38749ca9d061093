using static ThermoMonitor.Daemon.Tests.Release.ReleaseFiles;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>The release's calibration and exam files give what they gave.</summary>
public sealed class InputFileTests : IDisposable
{
    private readonly ReleaseFiles _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task The_calibration_file_gives_its_temperatures_and_accuracy()
    {
        var result = (await Cli.RunAsync(
            "analyze", _files.Recording(Killed), "--calibration", _files["calibration.json"], "--json")).Json();

        Assert.Equal("water-bath", result.GetProperty("calibration").GetString());
        foreach (var (singlet, releasedC) in new[] { ("NAA", 34.311), ("Cr", 34.265), ("Cho", 34.180) })
        {
            var found = result.GetProperty("references").GetProperty(singlet).GetProperty("temperatureC");
            Assert.Equal(releasedC, found.GetDouble(), AsReleased.ToleranceC);
        }

        // The scan is colder than any bath, so the second figure shows that the file's range was read.
        var budget = result.GetProperty("accuracyBudget");
        Assert.Equal(0.1025, budget.GetProperty("calibrationC").GetDouble(), 0.0001);
        Assert.Equal(0.176, budget.GetProperty("extrapolationC").GetDouble(), 0.01);
    }

    [Fact]
    public async Task The_exam_file_gives_its_water_contents_and_concentrations() => AsReleased.Values(
        ExpectedJson("quantify.json"),
        (await Cli.RunAsync("quantify", _files["exam/exam.json"], "--json")).Json(),
        tolerance: 0.001);
}
