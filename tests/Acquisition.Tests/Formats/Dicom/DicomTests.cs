using System.Numerics;
using System.Text;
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
    public void An_old_IMA_file_has_its_header_found_by_its_creator_and_needs_no_count_of_points()
    {
        var usual = DicomFile.Csa(Brain());
        byte[] Edited(string old, string other) => Encoding.Latin1.GetBytes(
            Encoding.Latin1.GetString((byte[])((object[])usual.Elements[0x0029_1110].Value)[0]).Replace(old, other));
        var file = usual
            .With(0x0029_0010, "LO", "SIEMENS CSA NON-IMAGE").With(0x0029_1008, "CS", "SPEC NUM 4")
            .With(0x0029_0011, "LO", "SIEMENS MEDCOM OOG").With(0x0029_1110, "OB", Edited("123.25", "999.99"))
            .With(0x0029_0012, "LO", "SIEMENS CSA HEADER").With(
                0x0029_1210, "OB", Edited("DataPointColumns", "SomethingElse123"));

        AssertReads(Save(file), Brain());
    }

    [Fact]
    public void Philips_attributes_are_found_in_whichever_block_their_creator_has()
    {
        var standard = DicomFile.Standard(1, Brain());
        var moved = standard.Without(0x0018_9052).With(0x2005_0013, "LO", "Another vendor").With(0x2005_1357, "SL", 7.0)
            .With(0x2005_0020, "LO", "Philips MR Imaging DD 004").With(0x2005_2057, "SL", 2000.0);

        AssertReads(Save(moved), Brain());
    }

    [Fact]
    public void A_name_follows_the_declared_character_set_and_is_noted_without_one()
    {
        var name = CodePagesEncodingProvider.Instance.GetEncoding(28595)!.GetBytes("Таламус ");
        var file = DicomFile.Standard(1, Brain()).With(0x0018_1030, "LO", name);
        var declared = RecordingReader.Open(Save(file.With(0x0008_0005, "CS", "ISO_IR 144")));

        Assert.Equal(("Таламус", 0), (declared.Header.ProtocolName, declared.Notes.Count));
        Assert.Equal("code-page", Assert.Single(RecordingReader.Open(Save(file)).Notices).Code);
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
