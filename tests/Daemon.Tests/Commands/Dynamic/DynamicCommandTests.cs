using System.Text.Json;

namespace ThermoMonitor.Daemon.Tests.Commands.Dynamic;

public sealed class DynamicCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("constant")]
    [InlineData("linear")]
    public async Task It_runs_on_a_real_7_T_scan(string model)
    {
        var set = Prerequisite.SharedData("real/siemens-7t-brain-4-coils");
        var result = (
            await Cli.RunAsync("dynamic", $"{set}/metab.nii.gz", "--water", $"{set}/water.nii.gz", "--model", model, "--json")
        ).Json();
        Assert.InRange(Value(result, "fit2D", "temperatureC"), 37.6, 39.7);
        Assert.InRange(Value(result, "fit1D", "temperatureC"), 37.6, 39.7);
    }

    [Fact]
    public async Task Echo_times_come_from_the_NIfTI_header_or_the_option()
    {
        var file = _folder.File("echoes.nii.gz");
        await Cli.RunAsync("simulate", "multi-echo", "--out", file);
        var fromHeader = (await Cli.RunAsync("dynamic", file, "--model", "multi-echo", "--json")).Json();
        var doubled = (
            await Cli.RunAsync(
                "dynamic", file, "--model", "multi-echo", "--echo-times", "60,160,260,360,460,560,660,760", "--json")).Json();
        Assert.Equal(250, Value(fromHeader, "fit2D", "NAA.t2Ms"), 10.0);
        Assert.Equal(500, Value(doubled, "fit2D", "NAA.t2Ms"), 20.0);

        var uneven = await Cli.RunAsync("dynamic", file, "--model", "multi-echo", "--echo-times", "1,2,3");
        Assert.Equal((2, true), (uneven.ExitCode, uneven.Error.Contains("8 transients")));
    }

    [Fact]
    public async Task A_rate_from_held_water_exits_3_naming_the_file()
    {
        await Cli.RunAsync("simulate", "held", "--out", _folder.File("held.mrd"));
        var result = await Cli.RunAsync("dynamic", _folder.File("held.mrd"), "--model", "linear");
        Assert.Equal(3, result.ExitCode);
        Assert.Matches("held.mrd.*measured once", result.Error);
    }

    private static double Value(JsonElement result, string fit, string parameter) =>
        result.GetProperty(fit).GetProperty(parameter).GetProperty("value").GetDouble();
}
