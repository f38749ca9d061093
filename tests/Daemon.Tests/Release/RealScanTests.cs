namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>
/// Each real scan's result, pinned far more tightly than its truth is known, so that no change of the engine goes unseen.
/// A pinned value moves only with the reason in its commit.
/// </summary>
public sealed class RealScanTests
{
    [Theory]
    [InlineData("philips-3t-brain", "metab.sdat", "water.spar", "zhu2008", 38.674)]
    [InlineData("philips-3t-brain-scanner-corrected", "metab.SPAR", "water.SDAT", "zhu2008", 37.452)]
    [InlineData("siemens-3t-brain-ima", "metab.IMA", null, "zhu2008", 37.457)]
    [InlineData("siemens-3t-brain-rda", "metab.rda", null, "zhu2008", 37.457)]
    [InlineData("siemens-3t-brain-series", "metab", "water", "zhu2008", 38.978)]
    [InlineData("siemens-3t-phantom-xa30", "metab.dcm", null, "dong-phantom", 23.896)]
    [InlineData("siemens-7t-brain-4-coils", "metab.nii.gz", "water.nii.gz", "zhu2008", 38.664)]
    [InlineData("siemens-7t-brain-lipid-xa60", "metab", null, "zhu2008", 38.266)]
    public async Task A_real_scan_gives_its_pinned_temperature(
        string set, string scan, string? water, string calibration, double pinnedC)
    {
        string Real(string name) => Prerequisite.SharedData($"real/{set}/{name}");
        string[] reference = water is null ? [] : ["--water", Real(water)];

        var result = (await Cli.RunAsync(["analyze", Real(scan), .. reference, "--calibration", calibration, "--json"])).Json();

        Assert.Equal(pinnedC, result.GetProperty("temperatureC").GetDouble(), AsReleased.ToleranceC);
    }
}
