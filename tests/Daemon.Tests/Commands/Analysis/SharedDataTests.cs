namespace ThermoMonitor.Daemon.Tests.Commands.Analysis;

/// <summary>Every set in ../shared/data gives the result in its README, which an independent analysis found.</summary>
public sealed class SharedDataTests
{
    [Theory]
    [InlineData("philips-3t-brain/metab.sdat", "philips-3t-brain/water.spar", 36.5, 39.3)]
    [InlineData("philips-3t-brain-scanner-corrected/metab.SPAR", "philips-3t-brain-scanner-corrected/water.SDAT", 36.0, 38.3)]
    [InlineData("siemens-7t-brain-4-coils/metab.nii.gz", "siemens-7t-brain-4-coils/water.nii.gz", 37.6, 39.7)]
    [InlineData("siemens-3t-brain-series/metab", "siemens-3t-brain-series/water", 37.5, 40.0)]
    [InlineData("siemens-7t-brain-raw/water.dat", null, 37.7, 39.7)]
    [InlineData("siemens-7t-brain-lipid-xa60/metab", null, 37.0, 40.0)]
    public async Task A_brain_scan_is_in_its_accepted_range(string scan, string? water, double fromC, double toC) =>
        Assert.InRange(await TemperatureAsync(scan, water is null ? [] : ["--water", Real(water)]), fromC, toC);

    [Fact]
    public async Task The_phantom_is_at_room_temperature() =>
        Assert.InRange(await TemperatureAsync("siemens-3t-phantom-xa30/metab.dcm", "--calibration", "dong-phantom"), 23.0, 24.5);

    [Fact]
    public async Task The_GE_phantom_is_at_room_temperature() =>
        Assert.InRange(await TemperatureAsync("ge-1.5t-phantom/P12288.7", "--calibration", "dong-phantom"), 19.3, 21.1);

    [Fact]
    public async Task A_suppressed_scan_without_singlets_is_not_asked_whether_it_is_the_reference()
    {
        var result = await Cli.RunAsync("analyze", Real("philips-3t-metabolite-nulled/metab.SDAT"));

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("Water is suppressed", result.Error);
        Assert.DoesNotContain("reference", result.Error);
    }

    [Fact]
    public async Task One_scan_in_two_formats_gives_one_temperature()
    {
        var rda = await TemperatureAsync("siemens-3t-brain-rda/metab.rda");

        Assert.InRange(rda, 36.7, 38.5);
        Assert.Equal(rda, await TemperatureAsync("siemens-3t-brain-ima/metab.IMA"), 0.001);
    }

    [Theory]
    [InlineData("real/philips-3t-metabolite-nulled/metab.SDAT", "real/philips-3t-metabolite-nulled/water.SDAT", 3)]
    [InlineData("real/philips-3t-metabolite-nulled/water.SDAT", null, 3)]
    [InlineData("real/siemens-imaging-twix/gre.dat", null, 2)]
    [InlineData("simulated/imaging-not-spectroscopy.h5", null, 2)]
    public async Task A_scan_with_no_temperature_is_refused_by_name(string scan, string? water, int exitCode)
    {
        var result = await Cli.RunAsync(
            ["analyze", Prerequisite.SharedData(scan), .. water is null
                ? []
                : new[] { "--water", Prerequisite.SharedData(water) }]);

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(Path.GetFileName(scan), result.Error);
    }

    [Theory]
    [InlineData("ablation-same-fid.mrd", null, 0.155)]
    [InlineData("ablation-residual.nii.gz", "ablation-residual-water.nii.gz", 0.155)]
    [InlineData("neonatal-interleaved.h5", null, 0.140)]
    public async Task A_simulated_scan_follows_its_truth(string scan, string? water, double boundC)
    {
        using var folder = new ScratchFolder();
        string[] reference = water is null ? [] : ["--water", Prerequisite.SharedData($"simulated/{water}")];
        (await Cli.RunAsync(
            ["analyze", Prerequisite.SharedData($"simulated/{scan}"), .. reference, "--readings", folder.File("r.jsonl"),
                "--json"])).Json();

        var truth = TruthFile.Read(Prerequisite.SharedData($"simulated/{scan.Split('.')[0]}.truth.csv"));
        var found = File.ReadLines(folder.File("r.jsonl"))
            .Select(line => System.Text.Json.JsonElement.Parse(line).GetProperty("temperatureC").GetDouble()).ToList();
        Assert.Equal(truth.Count, found.Count);
        Assert.InRange(Math.Sqrt(truth.Zip(found, (a, b) => (a - b) * (a - b)).Average()), 0, 1.35 * boundC);
    }

    private static string Real(string path) => Prerequisite.SharedData($"real/{path}");

    private static async Task<double> TemperatureAsync(string scan, params string[] more) =>
        (await Cli.RunAsync(["analyze", Real(scan), "--json", .. more])).Json().GetProperty("temperatureC").GetDouble();
}
