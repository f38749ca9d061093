using System.Numerics;
using ThermoMonitor.Acquisition.Formats.Twix;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Twix;

public sealed class TwixTests : IDisposable
{
    private static readonly TwixScan Noise = new(Brain(9, 0, 0)[..64], 100) { Flag = TwixScan.Noise };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Scans_come_in_our_sense_with_their_kinds_and_times_across_midnight(bool isVb)
    {
        TwixScan[] scans =
        [
            new(Water(), 86_396) { Flag = TwixScan.PhaseCorrection }, new([]) { Flag = TwixScan.SyncData, Channels = 0 },
            new(Brain(1), 86_398), new(Brain(7)) { Flag = TwixScan.Feedback }, new(Brain(8)[..16]), new(Brain(2), 3),
        ];
        var recording = Open(isVb ? TwixBytes.Vb(scans) : TwixBytes.Vd([scans]));
        var (scan, readouts) = (recording.Header.Scan, recording.Readouts.ToList());

        Assert.Equal((MHz, 2, 30, 8), (scan.FrequencyMHz, scan.RepetitionTimeS, scan.EchoTimeMs, scan.VoxelVolumeMl));
        Assert.Equal(("svs_30", PulseSequence.Press), (recording.Header.ProtocolName, scan.Sequence));
        Assert.Equal((true, null), (recording.Header.PatientKey is not null, recording.Header.FrameKey));
        Assert.Equal(
            [(ReadoutKind.Navigator, 86_396), (ReadoutKind.Transient, 86_398), (ReadoutKind.Transient, 86_403)],
            readouts.Select(readout => (readout.Kind, readout.TimeS)));
        Assert.Equal(Brain(2).Floats().Select(value => 2 * value), readouts[2].Coil(1).ToArray());
        Assert.Equal((DwellS, new Vector3(1.5f, 0, 3)), (readouts[2].DwellS, readouts[2].PositionMm));
        Assert.Empty(recording.Notes);
    }

    [Fact]
    public void Of_earlier_measurements_only_the_noise_of_the_same_coils_is_taken()
    {
        var recording = Open(TwixBytes.Vd([[Noise with { Channels = 1 }, Noise, new(Water(), 101)], [new(Brain(), 4000)]]));

        Assert.Equal(
            [(ReadoutKind.Noise, 2, 4000), (ReadoutKind.Transient, 2, 4000)],
            recording.Readouts.Select(readout => (readout.Kind, readout.Coils, readout.TimeS)));
    }

    [Theory]
    [InlineData(true, 0, 8, 8)]
    [InlineData(false, 0, 8, 8)]
    [InlineData(false, 8, 0, 8)]
    [InlineData(false, 0, 300, 0)]
    public void Samples_before_the_echo_are_dropped_as_far_as_there_are_any_to_spare(
        bool isVb, ushort cut, ushort beforeEcho, int dropped)
    {
        Complex[] fid = [.. Water()[..8], .. Brain()];
        TwixScan[] scans = [new(fid) { CutBefore = cut, BeforeEcho = beforeEcho }];

        Assert.Equal(
            fid[dropped..].Floats(),
            Open(isVb ? TwixBytes.Vb(scans) : TwixBytes.Vd([scans])).Readouts.Single().Coil(0).ToArray());
    }

    [Fact]
    public void A_cut_file_is_unfinished_and_is_read_up_to_its_last_whole_transient()
    {
        var whole = TwixBytes.Vd([[Noise], [new(Brain(1), 2), new(Brain(2), 4)]]);
        var cut = Open(whole[..^2000]);

        Assert.Single(cut.Readouts, readout => readout.Kind == ReadoutKind.Transient);
        Assert.Contains(cut.Notices, note => note.Code == "truncated");
        Assert.False(new TwixFormat().IsFinished(_folder.File("meas")));
        Assert.True(new TwixFormat().IsFinished(_folder.Write("meas", whole)));
        AssertRefused(_folder.Write("meas", whole[..^12_000]), "truncated");
    }

    [Fact]
    public void A_long_file_is_read_in_little_memory()
    {
        var recording = Open(TwixBytes.Vb([.. Enumerable.Repeat(new TwixScan(Brain()) { Channels = 8 }, 150)]));
        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var readout in recording.Readouts)
        {
            readout.Dispose();
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, new FileInfo(_folder.File("meas")).Length / 4);
    }

    [Theory]
    [InlineData("svs_se", "svs_edit", "spec2nii twix")]
    [InlineData("svs_se", "rm_special", "spec2nii twix")]
    [InlineData("alDwellTime", "other", "spec2nii twix")]
    [InlineData("SizeRead = 1", "SizeRead = 16", "MRSI")]
    [InlineData("Lines = 1", "Lines = 16", "MRSI")]
    [InlineData("= 500000", "= 5000", "imaging")]
    [InlineData("\"1H\"", "\"31P\"", "31P")]
    public void What_cannot_be_read_is_named(string usual, string other, string cause) => AssertRefused(
        _folder.Write(
            "meas.dat", TwixBytes.Vb([new(Brain()), new(Brain()) { Line = 1 }], TwixBytes.Protocol.Replace(usual, other))),
        cause);

    [Fact]
    public void A_real_file_gives_the_readouts_that_ISMRMRDs_converter_made_of_it()
    {
        static IEnumerable<(ReadoutKind, double, double, string)> Read(string name) =>
            RecordingReader.Open(Prerequisite.SharedData($"real/siemens-7t-brain-raw/{name}")).Readouts
                .Select(each => (each.Kind, each.TimeS, each.DwellS, new[] { each }.Fingerprints()[0].Split(' ')[^1]));

        Assert.Equal(Read("water.h5"), Read("water.dat"));
    }

    private Recording Open(byte[] bytes) => RecordingReader.Open(_folder.Write("meas", bytes));
}
