using System.Numerics;
using ThermoMonitor.Acquisition.Formats.Rda;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Rda;

public sealed class RdaTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(TextExports.Faults), MemberType = typeof(TextExports))]
    public void A_header_with_a_known_fault_reads_like_a_clean_one(string fault) =>
        AssertVoxel(_folder.Write("scan.rda", TextExports.Rda(Brain(), fault: fault)));

    [Fact]
    public void The_renamed_keys_of_XA_are_understood()
    {
        var header = TextExports.RdaHeader
            .Replace("VOIPositionSag", "MidSlabPosition[0,0]").Replace("VOIPositionCor", "MidSlabPosition[0,1]")
            .Replace("VOIPositionTra", "MidSlabPosition[0,2]").Replace("VOIThickness", "SlabThickness[0]")
            .Replace("VOIPhaseFOV", "SlabThickness[1]").Replace("VOIReadoutFOV", "SlabThickness[2]");

        AssertVoxel(_folder.Write("scan", TextExports.Rda(Brain(), header)));
    }

    [Theory]
    [InlineData(833, 833.4)]
    [InlineData(166, 166.6)]
    [InlineData(167, 166.6)]
    [InlineData(666, 666.6)]
    [InlineData(500, 500)]
    [InlineData(625, 625)]
    [InlineData(820, 820)]
    public void The_rounded_dwell_time_is_restored(double rounded, double exact) =>
        Assert.Equal(exact, RdaReader.RestoreDwellUs(rounded), 9);

    [Theory]
    [InlineData("CSIMatrixSize[0]: 1", "CSIMatrixSize[0]: 16", "MRSI")]
    [InlineData("1H", "31P", "31P")]
    [InlineData("123.250000", "", "MRFrequency")]
    [InlineData("VectorSize: 512", "VectorSize: 1024", "truncated")]
    [InlineData("VectorSize: 512", "VectorSize: 500", "do not match")]
    [InlineData("VectorSize: 512", "VectorSize: 2000000000", "over the limit")]
    public void What_cannot_be_used_is_refused_by_name(string good, string bad, string cause) =>
        AssertRefused(_folder.Write("scan.rda", TextExports.Rda(Brain(), TextExports.RdaHeader.Replace(good, bad))), cause);

    private static void AssertVoxel(string path)
    {
        var recording = AssertReads(path, Brain());
        Assert.Equal((8, PulseSequence.Press), (recording.Header.Scan.VoxelVolumeMl, recording.Header.Scan.Sequence));
        Assert.Equal(new Vector3(1.5f, -2.5f, 3), recording.Readouts.Single().PositionMm);
    }
}
