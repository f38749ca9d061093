using System.Numerics;
using System.Text;
using ThermoMonitor.Acquisition.Tests.Fixtures;

namespace ThermoMonitor.Daemon.Tests.Commands.Quantification;

public sealed class SensitivityCommandTests : IDisposable
{
    private static readonly int[] Gains = [40, 55, 70, 85, 100, 115];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_shared_neonatal_session_gives_its_reference() =>
        Assert.Equal(2.8, await ReferenceAsync(Prerequisite.SharedData("simulated/neonatal-interleaved.mrd")), 0.005);

    [Fact]
    public async Task A_table_of_voltages_gives_a_voltage()
    {
        var rows = Enumerable.Range(0, 6).Select(i => 160 + (40 * i))
            .Select(volts => $"{volts} V;{Math.Pow(Math.Sin(Math.PI / 2 * volts / 265), 5):F4}");
        var path = _folder.Write(
            "typed.csv", Encoding.UTF8.GetBytes($"Voltage;Signal\n{string.Join('\n', rows).Replace('.', ',')}"));

        Assert.Equal(265, await ReferenceAsync(path, "--sequence", "press"), 0.1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_NIfTI_series_has_its_gains_in_its_header_or_from_an_option(bool inHeader)
    {
        var list = string.Join(',', Gains);
        Complex[][] fids = [.. Gains.Select(gain => Fids.Water().Select(sample => sample * Steam(gain)).ToArray())];
        var header = inHeader ? $$""", "dim_5_header": {"TransmitGain": [{{list}}]} """ : "";
        var path = _folder.Write(
            "gains.nii", new NiftiFile(fids) { Json = $"{NiftiFile.Usual}, \"dim_5\": \"DIM_USER_0\"{header}" }.ToBytes());

        Assert.Equal(2.8, await ReferenceAsync(path, inHeader ? [] : ["--gains", list]), 0.001);
    }

    [Fact]
    public async Task A_series_short_of_the_maximum_exits_3_and_says_which_gains_to_add()
    {
        var path = _folder.Write(
            "low.csv",
            Encoding.UTF8.GetBytes($"gain,signal\n{string.Join('\n', Gains[..4].Select(gain => $"{gain},{Steam(gain)}"))}"));
        var result = await Cli.RunAsync("sensitivity", path);

        Assert.Equal(3, result.ExitCode);
        Assert.Matches("low.csv.*gains 100, 115", result.Error);
    }

    private static double Steam(int gain) => Math.Pow(Math.Sin(Math.PI / 2 * Math.Pow(10, gain / 200.0) / 2.8), 3);

    private static async Task<double> ReferenceAsync(string path, params string[] more) =>
        (await Cli.RunAsync(["sensitivity", path, "--json", .. more])).Json().GetProperty("transmitReference").GetDouble();
}
