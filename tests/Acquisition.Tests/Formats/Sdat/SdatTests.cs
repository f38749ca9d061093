using System.Numerics;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Sdat;

public sealed class SdatTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(TextExports.Faults), MemberType = typeof(TextExports))]
    public void A_header_with_a_known_fault_reads_like_a_clean_one(string fault)
    {
        _folder.Write("scan.spar", TextExports.Spoil(TextExports.SparHeader(3), fault));
        var recording = AssertReads(_folder.Write("scan.sdat", TextExports.Sdat(Series(3))), Series(3));

        Assert.Equal([36_672, 36_674, 36_676], recording.Readouts.Select(readout => readout.TimeS));
        Assert.Equal(new Vector3(1.5f, -2.5f, 3), recording.Readouts.First().PositionMm);
    }

    [Fact]
    public void Either_file_may_be_given_in_any_letter_case()
    {
        var spar = _folder.Write("Été 1.SPAR", TextExports.Spoil(TextExports.SparHeader(1), "clean"));
        AssertRefused(spar, "SDAT file is missing");

        AssertReads(_folder.Write("Été 1.sDaT", TextExports.Sdat(Brain())), Brain());
        AssertReads(spar, Brain());
    }

    [Fact]
    public void Rows_of_several_averages_are_that_many_repetitions_apart()
    {
        var recording = RecordingReader.Open(
            _folder.WritePair("scan", Series(2), spar => spar.Replace("averages : 1", "averages : 16")));

        Assert.Equal(32, recording.Readouts.Last().TimeS - recording.Readouts.First().TimeS);
        Assert.Equal(32, recording.Header.Scan.RepetitionTimeS);
    }

    [Theory]
    [InlineData("\"no\"", "\"yes\"", "MRSI")]
    [InlineData("1H", "13C", "13C")]
    [InlineData("rows : 2", "rows : 3", "truncated")]
    [InlineData("rows : 2", "rows : 1", "does not match")]
    [InlineData("sample_frequency : 2000", "sample_frequency : 0", "dwell")]
    public void What_cannot_be_used_is_refused_by_name(string good, string bad, string cause) =>
        AssertRefused(_folder.WritePair("scan", Series(2), spar => spar.Replace(good, bad)), cause);
}
