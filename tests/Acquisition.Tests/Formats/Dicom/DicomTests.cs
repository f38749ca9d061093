using System.Numerics;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Dicom;

public sealed class DicomTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false, false, false, true)]
    [InlineData(false, false, true, true)]
    [InlineData(true, false, false, true)]
    [InlineData(true, false, true, false)]
    [InlineData(false, true, true, true)]
    public void Every_encoding_reads_alike(bool implicitVr, bool big, bool undefined, bool preamble)
    {
        var file = DicomFile.Standard(1, Series(2)) with
        {
            Implicit = implicitVr,
            BigEndian = big,
            UndefinedLengths = undefined,
            Preamble = preamble,
        };
        var recording = AssertReads(Save(file), Series(2));

        Assert.Equal([36_672.5, 36_674.5], recording.Readouts.Select(readout => readout.TimeS));
        Assert.Equal(
            (8, new Vector3(1.5f, -2.5f, 3)), (recording.Header.Scan.VoxelVolumeMl, recording.Readouts.First().PositionMm));
    }

    [Fact]
    public void Optional_attributes_may_be_absent() =>
        AssertReads(Save(DicomFile.Minimal(Brain()).Without(0x0028_9002)), Brain());

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, false)]
    public void Both_CSA_layouts_read_without_conjugation(bool csa2, bool implicitVr) =>
        AssertReads(Save(DicomFile.Csa(Brain(), csa2) with { Implicit = implicitVr }), Brain());

    [Fact]
    public void Water_in_the_further_frames_of_a_Philips_file_comes_first()
    {
        var recording = AssertReads(
            Save(DicomFile.Standard(1, Brain(1), Brain(2), Water(3), Water(4))), Water(3), Water(4), Brain(1), Brain(2));

        Assert.Equal("WWtt", recording.Kinds());
        Assert.Contains(recording.Notes, note => note.StartsWith("Water reference: 2", StringComparison.Ordinal));
    }

    [Fact]
    public void The_classic_Philips_object_is_read_from_its_private_attributes()
    {
        var standard = DicomFile.Minimal(Brain());
        var classic = standard.Without(0x5600_0020).Without(0x0018_9052).Without(0x0018_9098).With(0x2001_1083, "DS", "123.25")
            .With(0x2005_1357, "SL", 2000.0).With(0x2005_1270, "OF", (object[])standard.Elements[0x5600_0020].Value);

        AssertReads(Save(classic with { Implicit = true }), Brain());
    }

    [Fact]
    public void What_cannot_be_used_is_refused_by_name()
    {
        var file = DicomFile.Standard(1, Brain());

        AssertRefused(Save(file.With(0x0028_0010, "US", 16.0)), "MRSI");
        AssertRefused(Save(DicomFile.Csa(Brain(), rows: 8)), "MRSI");
        AssertRefused(Save(file.With(0x0018_9100, "CS", "31P")), "31P");
        AssertRefused(Save(file.Without(0x5600_0020).With(0x7FE0_0010, "OW", new byte[64])), "imaging");
        AssertRefused(Save(file.With(0x0028_9108, "CS", "MAGNITUDE")), "complex");
        AssertRefused(Save(file.With(0x0028_0008, "IS", "2")), "truncated");
        AssertRefused(Save(DicomFile.Csa(Brain()).Without(0x0029_1110)), "CSA");
    }

    private string Save(DicomFile file) => _folder.Write("IM_0001", file.ToBytes());
}
