using System.Numerics;
using ThermoMonitor.Acquisition.Formats.Nifti;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Opening;

public sealed class ExportedRecordingTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_scan_stopped_early_loses_its_padding_and_keeps_a_dropout()
    {
        var recording = AssertReads(
            _folder.WritePair("scan", [Brain(1), Zeros(), Brain(2), Zeros(), Zeros()]), Brain(1), Zeros(), Brain(2));

        Assert.Contains("stopped early", Assert.Single(recording.Notes));
    }

    [Fact]
    public void Zero_filling_is_removed() =>
        AssertReads(
            _folder.Write("scan.nii", new NiftiFile([[.. Brain(), .. Zeros()]]) { Shape = [1, 1, 1, 2 * Points] }.ToBytes()),
            Brain());

    [Theory]
    [InlineData("Wtttt", "Wtttt")]
    [InlineData("WtttWttt", "WtttWttt")]
    [InlineData("ttttWW", "WWtttt")]
    [InlineData("WWWW", "tttt")]
    [InlineData("WW.W", "tttt")]
    [InlineData("ttLttt", "tttttt")]
    [InlineData("ttLt", "tttt")]
    public void References_are_told_from_transients_lipid_bursts_and_dropouts(string rows, string kinds)
    {
        static Complex[] Row(char kind, int seed) => kind switch
        {
            'W' => Water(seed),
            'L' => [.. Brain(seed).Select((sample, n) => sample + (3000 * Complex.Exp(new Complex(-60, 2600) * n * DwellS)))],
            '.' => Zeros(),
            _ => Brain(seed),
        };

        Assert.Equal(kinds, RecordingReader.Open(_folder.WritePair("scan", [.. rows.Select(Row)])).Kinds());
    }

    [Theory]
    [InlineData("motion", 128)]
    [InlineData("weak", 12)]
    [InlineData("ablation-residual", 120)]
    public void A_plain_series_is_never_taken_for_an_edited_one(string scenario, int transients)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var scan = Scenario.Named(scenario) with { Transients = transients, Coils = 1 };
            NiftiWriter.Write(_folder.File("plain.nii"), scan.Simulate(seed).Recording);

            Assert.Equal(transients, RecordingReader.Open(_folder.File("plain.nii")).Kinds().Count(kind => kind == 't'));
        }
    }

    [Theory]
    [InlineData("+-+-+-+-", "PRESS")]
    [InlineData("-+-+-+-+", "PRESS")]
    [InlineData("--++--++--++", "PRESS")]
    [InlineData("----++++", "MEGA")]
    [InlineData("++++++++", "MEGA")]
    public void An_edited_series_keeps_the_transients_that_have_NAA(string steps, string protocol)
    {
        Complex[][] rows = [.. steps.Select((step, seed) => Brain(seed, naa: step == '+' ? 1 : 0.05))];

        AssertReads(
            _folder.WritePair("scan", rows, spar => spar.Replace("PRESS", protocol)), [.. rows.Where((_, i) => steps[i] == '+')]);
    }

    [Theory]
    [InlineData(0.05, """["OFF", "ON"]""")]
    [InlineData(0.9, """["ON", "OFF"]""")]
    public void The_signal_outranks_an_edit_label_which_otherwise_decides(double firstNaa, string labels)
    {
        var file = new NiftiFile(Brain(0, naa: firstNaa), Brain(1, naa: firstNaa), Brain(2), Brain(3))
        {
            Shape = [1, 1, 1, Points, 2, 2],
            Json = NiftiFile.Usual
                + $$""", "dim_5": "DIM_DYN", "dim_6": "DIM_EDIT", "dim_6_header": {"EditCondition": {{labels}} } """,
        };

        var recording = AssertReads(_folder.Write("mega.nii", file.ToBytes()), Brain(2), Brain(3));
        Assert.Equal([0, 4], recording.Readouts.Select(readout => readout.TimeS));
    }
}
