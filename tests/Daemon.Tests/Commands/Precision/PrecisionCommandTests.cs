namespace ThermoMonitor.Daemon.Tests.Commands.Precision;

public sealed class PrecisionCommandTests
{
    [Fact]
    public async Task On_a_real_scan_weighting_beats_any_reference_and_the_SD_follows_the_noise()
    {
        var (once, fourfold) = (await SdAsync("1"), await SdAsync("4"));
        Assert.Equal(["NAA", "Cr", "Cho", "a-over-sigma", "a", "a2", "a-over-sigma2", "inverse-variance"], once.Keys);
        Assert.True(once["a-over-sigma"] < once["NAA"] && once["NAA"] < once["Cho"]);
        Assert.InRange(fourfold["a-over-sigma"] / once["a-over-sigma"], 3.5, 4.6);
        Assert.Equal(once, await SdAsync("1"));
    }

    [Fact]
    public async Task Noise_that_a_live_scan_could_not_bear_gets_a_warning()
    {
        var warnings = (await RunAsync("100")).Json().GetProperty("warnings").EnumerateArray();
        Assert.Contains(warnings, warning => warning.GetString()!.Contains("would pool"));
    }

    private static async Task<Dictionary<string, double>> SdAsync(string noise) =>
        (await RunAsync(noise))
            .Json()
            .GetProperty("sdC")
            .EnumerateObject()
            .ToDictionary(sd => sd.Name, sd => sd.Value.GetDouble());

    private static Task<CliResult> RunAsync(string noise)
    {
        var set = Prerequisite.SharedData("real/philips-3t-brain");
        return Cli.RunAsync(
            "precision", $"{set}/metab.sdat", "--water", $"{set}/water.sdat", "--trials", "100", "--noise", noise, "--json");
    }
}
