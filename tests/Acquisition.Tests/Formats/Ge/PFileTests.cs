using System.Numerics;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Ge;

public sealed class PFileTests : IDisposable
{
    private static readonly PFile Probe = new([Water(1), Water(2), .. Series(4)]);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(14.3f, 2)]
    [InlineData(15.001f, 4)]
    [InlineData(16f, 4)]
    [InlineData(20.007f, 4)]
    [InlineData(24f, 2)]
    [InlineData(25.002f, 4)]
    [InlineData(26.002f, 4)]
    [InlineData(28.003f, 4)]
    [InlineData(30.1f, 4)]
    public void Every_revision_gives_its_frames_coils_voxel_and_times(float revision, int valueBytes)
    {
        var file = Probe with { Revision = revision, ValueBytes = valueBytes };
        var recording = Open(file);
        var (scan, readouts) = (recording.Header.Scan, recording.Readouts.ToList());

        Assert.Equal((MHz, 30, 8, PulseSequence.Press), (scan.FrequencyMHz, scan.EchoTimeMs, scan.VoxelVolumeMl, scan.Sequence));
        Assert.Equal("Left thalamus", recording.Header.ProtocolName);
        Assert.Equal(Open(Probe).Header.PatientKey ?? "none", recording.Header.PatientKey);
        Assert.Equal("WWtttt", recording.Kinds());
        Assert.Equal(file.Frames.Select(frame => file.Stored(frame, 1)), readouts.Select(readout => readout.Coil(1).ToArray()));
        Assert.Equal([0, 16, 32, 48, 64, 80], readouts.Select(readout => readout.TimeS - 36_660));
        Assert.All(
            readouts, readout => Assert.Equal((DwellS, new Vector3(1.5f, -2.5f, 3)), (readout.DwellS, readout.PositionMm)));
    }

    [Fact]
    public void An_old_PROBE_that_does_not_count_its_water_frames_has_sixteen_excitations_of_water() =>
        Assert.Equal("WWtttt", Open(Probe with { Revision = 14.3f, WaterFrames = 0 }).Kinds());

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Frames_that_were_not_added_up_come_one_TR_apart_with_one_sign(int sign)
    {
        Complex[][] frames = [Water(1), Water(2), Water(3), Water(4), .. Series(6)];
        var stored = frames.Select((frame, i) => Array.ConvertAll(frame, sample => sample * (i % 2 == 0 ? 1 : sign)));
        var file = new PFile([.. stored]) { Sequence = "/usr/g/research/sLASER", Excitations = 2, WaterFrames = 2, Averages = 6 };
        var recording = Open(file);

        Assert.Equal((PulseSequence.SemiLaser, "WWWWtttttt"), (recording.Header.Scan.Sequence, recording.Kinds()));
        Assert.Equal(frames.Select(frame => file.Stored(frame)), recording.Readouts.Select(each => each.Coil(0).ToArray()));
        Assert.Equal(18, recording.Readouts.Last().TimeS - recording.Readouts.First().TimeS);
    }

    [Fact]
    public void Water_frames_that_may_have_followed_the_scan_are_not_put_before_it()
    {
        var recording = Open(new PFile([.. Enumerable.Range(0, 8).Select(Water), .. Series(2)])
        {
            Sequence = "oslaser",
            Excitations = 1,
            WaterFrames = 8,
            Averages = 2,
        });

        Assert.Equal("WWWWtt", recording.Kinds());
        Assert.Contains(recording.Notices, note => note.Code == "water-frames-untimed");
    }

    [Fact]
    public void What_is_not_known_is_refused_with_the_command_that_converts_it()
    {
        PFile[] unknown =
        [
            Probe with { Revision = 11 }, Probe with { Revision = 18 }, Probe with { Revision = 31 },
            Probe with { Sequence = "gaba" }, Probe with { Echoes = 2 }, Probe with { Averages = 100 },
            Probe with { WaterFrames = 3, Averages = 24 }, Probe with { Sequence = "mega_slaser" },
        ];

        Assert.All(unknown, file => AssertRefused(_folder.Write("P1.7", file.ToBytes()), "spec2nii ge"));
        AssertRefused(_folder.Write("P1.7", [.. Probe.ToBytes(), .. Probe.ToBytes()]), "spec2nii ge");
    }

    [Fact]
    public void MRSI_another_nucleus_and_a_cut_file_are_named()
    {
        AssertRefused(_folder.Write("P1.7", (Probe with { Matrix = 16 }).ToBytes()), "MRSI");
        AssertRefused(_folder.Write("P1.7", (Probe with { FieldGauss = 70_000 }).ToBytes()), "needs 1H");
        AssertRefused(_folder.Write("P1.7", Probe.ToBytes()[..^1]), "truncated");
        AssertRefused(_folder.Write("P1.7", Probe.ToBytes()[..5000]), "truncated");
    }

    private Recording Open(PFile file) => RecordingReader.Open(_folder.Write("renamed", file.ToBytes()));
}
