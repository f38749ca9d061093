namespace ThermoMonitor.Daemon.Tests.Commands.Bounds;

public sealed class BoundsCommandTests
{
    [Theory]
    [InlineData("multi-echo", "design 3A 3B 3C")]
    [InlineData("block", "design 4A 4B 4C")]
    public async Task It_gives_the_gain_and_the_papers_figure(string model, string panels)
    {
        using var folder = new ScratchFolder();
        var json = (await Cli.RunAsync(
            "bounds", "--model", model, "--distance", "0.7", "--sweep", folder.File("s.csv"), "--json")).Json();

        Assert.Equal(2.525, json.GetProperty("gain").GetDouble(), 0.002);
        Assert.Equal(2.525, json.GetProperty("sd1D").GetDouble() / json.GetProperty("sd2D").GetDouble(), 0.002);
        Assert.Equal(
            panels.Split(' '), File.ReadLines(folder.File("s.csv")).Skip(1).Select(line => line.Split(',')[0]).Distinct());
    }

    [Theory]
    [InlineData("--distance", "0", 3)]
    [InlineData("--distance", "-1", 2)]
    [InlineData("--delta", "0.1", 2)]
    public async Task A_design_that_makes_no_sense_is_refused(string option, string value, int exitCode) =>
        Assert.Equal(exitCode, (await Cli.RunAsync("bounds", "--model", "multi-echo", option, value)).ExitCode);
}
