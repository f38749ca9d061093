using System.Numerics;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Opening;

public sealed class RecordingReaderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    public static TheoryData<string> Formats =>
        ["a.nii", "a.nii.gz", "a.rda", "a.SDAT", "a.SPAR", "a.dcm", "implicit", "a.IMA", "a.mrd", "a.h5"];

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
    [MemberData(nameof(Formats))]
    public void Every_format_survives_MRD_to_the_last_bit(string name)
    {
        var recording = RecordingReader.Open(Sample(name));
        MrdFile.Write(_folder.File("copy.mrd"), recording);
        var copy = RecordingReader.Open(_folder.File("copy.mrd"));

        Assert.Equal(recording.Header with { PatientKey = null, PatientDigest = null }, copy.Header);
        Assert.Equal(recording.Readouts.Fingerprints(), copy.Readouts.Fingerprints());
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_mutated_or_cut_file_gives_a_result_or_a_clear_error_in_bounded_memory(string name)
    {
        var path = Sample(name);
        var clean = File.ReadAllBytes(path);
        var trials = int.TryParse(Environment.GetEnvironmentVariable("MUTATION_TRIALS"), out var more) ? more : 250;
        for (var seed = 0; seed < trials; seed++)
        {
            File.WriteAllBytes(path, Mutate(clean, new Random(seed)));
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(
                () => RecordingReader.Open(path).Readouts.ToList().ForEach(readout => readout.Dispose()));

            Assert.True(
                error is null || (error is InputException && error.Message.Contains(_folder.Path)), $"Seed {seed}: {error}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 64 << 20, $"Seed {seed} took too much memory. {error}");
        }
    }

    // Mostly in the header, where the sizes are, and mostly to the values that break arithmetic.
    private static byte[] Mutate(byte[] clean, Random random)
    {
        if (random.Next(6) == 0)
        {
            return clean[..random.Next(clean.Length)];
        }

        var bytes = clean.ToArray();
        for (var count = random.Next(1, 5); count > 0; count--)
        {
            var at = random.Next(Math.Min(bytes.Length, random.GetItems([200, 900, 900, 12_000, int.MaxValue], 1)[0]));
            bytes.AsSpan(at, Math.Min(bytes.Length - at, random.Next(1, 5)))
                .Fill(random.GetItems<byte>([0, 0xFF, 0x7F, 0x80, 0x39, (byte)random.Next()], 1)[0]);
        }

        return bytes;
    }

    private string Sample(string name)
    {
        Complex[][] fids = [Brain(1), Brain(2), Brain(3), Water()];
        _folder.WritePair("a", fids);
        return name.Contains(".S") ? _folder.File(name) : _folder.Write(name, name switch
        {
            "a.nii" => new NiftiFile(fids) { Dwell = 0.000_833_4 }.ToBytes(),
            "a.nii.gz" => new NiftiFile(fids) { Gzip = true, Version = 1 }.ToBytes(),
            "a.rda" => TextExports.Rda(Brain(), TextExports.RdaHeader.Replace("DwellTime: 500", "DwellTime: 833")),
            "a.dcm" => DicomFile.Standard(1, fids).With(0x0018_9052, "FD", 1200.0).ToBytes(),
            "implicit" => (DicomFile.Standard(1, fids) with { Implicit = true, UndefinedLengths = true }).ToBytes(),
            "a.IMA" => DicomFile.Csa(Brain()).ToBytes(),
            "a.mrd" =>
                [.. MrdBytes.Header(), .. MrdBytes.Scan(), .. MrdBytes.Image(), .. MrdBytes.Waveform(), .. MrdBytes.Scan()],
            _ => File.ReadAllBytes(Prerequisite.SharedData("simulated/neonatal-interleaved.h5")),
        });
    }
}
