namespace ThermoMonitor.Daemon.Tests.Commands.Simulation;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("ablation", "a.mrd")]
    [InlineData("ablation-residual", "a.nii.gz")]
    [InlineData("neonatal", "a.nii.gz")]
    public async Task A_written_session_reads_back_at_its_true_temperatures(string scenario, string name)
    {
        var written = (await Cli.RunAsync("simulate", scenario, "--out", _folder.File(name), "--json")).Json();
        var truth = TruthFile.Read(written.GetProperty("truth").GetString()!);
        var result = (await Cli.RunAsync("analyze", _folder.File(name), "--json")).Json();
        Assert.Equal(truth.Count, result.GetProperty("transients").GetInt32());
        Assert.Equal(truth.Average(), result.GetProperty("temperatureC").GetDouble(), 0.1);
        Assert.Equal(truth.Max(), result.GetProperty("maxC").GetDouble(), 0.5);
    }

    [Fact]
    public async Task The_seed_decides_the_bytes()
    {
        async Task<byte[]> WriteAsync(string seed)
        {
            await Cli.RunAsync("simulate", "rest", "--transients", "2", "--seed", seed, "--out", _folder.File("a.mrd"));
            return File.ReadAllBytes(_folder.File("a.mrd"));
        }

        var first = await WriteAsync("7");
        Assert.Equal(first, await WriteAsync("7"));
        Assert.NotEqual(first, await WriteAsync("8"));
    }

    [Theory]
    [InlineData("boiling", "a.mrd", "ablation-residual")]
    [InlineData("rest", "a.txt", ".nii.gz")]
    public async Task A_wrong_name_exits_2_with_the_right_ones(string scenario, string name, string remedy)
    {
        var result = await Cli.RunAsync("simulate", scenario, "--out", _folder.File(name));
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(remedy, result.Error);
    }
}
