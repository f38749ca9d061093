using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Opening;

public sealed class RecordingReaderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("meas.dat", "\0\0\0\0\u007F\0\0\0", "spec2nii twix")]
    [InlineData("meas", "\u0010\u0020\0\0\u0006\0\0\0Config\0", "spec2nii twix")]
    [InlineData("P12345.7", "abcd", "spec2nii ge")]
    [InlineData("renamed", "abcd GE_MED_NMR", "spec2nii ge")]
    [InlineData("fid", "abcd", "spec2nii bruker")]
    [InlineData("letter.txt", "Dear colleague", "not recognised")]
    public void Other_formats_are_named_with_the_command_that_converts_them(string name, string start, string advice) =>
        AssertRefused(_folder.Write(name, [.. System.Text.Encoding.Latin1.GetBytes(start), .. new byte[600]]), advice);

    [Fact]
    public void A_missing_or_empty_file_is_named()
    {
        AssertRefused(_folder.File("absent.nii"), "No such file");
        AssertRefused(_folder.Write("empty.rda", []), "empty");
    }

    [Theory]
    [MemberData(nameof(SampleRecordings.Names), MemberType = typeof(SampleRecordings))]
    public void Every_format_survives_MRD_to_the_last_bit(string name)
    {
        var recording = RecordingReader.Open(_folder.WriteSample(name).Input);
        MrdFile.Write(_folder.File("copy.mrd"), recording);
        var copy = RecordingReader.Open(_folder.File("copy.mrd"));

        Assert.Equal(recording.Header with { PatientKey = null, PatientDigest = null }, copy.Header);
        Assert.Equal(recording.Readouts.Fingerprints(), copy.Readouts.Fingerprints());
    }

    [Theory]
    [MemberData(nameof(SampleRecordings.Names), MemberType = typeof(SampleRecordings))]
    public Task A_mutated_or_cut_file_gives_a_result_or_a_clear_error_in_bounded_time_and_memory(string name)
    {
        var (file, input) = _folder.WriteSample(name);
        return Fuzz.RunAsync(
            File.ReadAllBytes(file),
            250,
            bytes =>
            {
                File.WriteAllBytes(file, bytes);
                RecordingReader.Open(input).Readouts.ToList().ForEach(readout => readout.Dispose());
            },
            error => error is InputException && error.Message.Contains(_folder.Path));
    }
}
