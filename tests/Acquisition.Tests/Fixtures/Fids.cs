using System.Numerics;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Tests.Fixtures;

/// <summary>FIDs of a 3 T brain in the NIfTI-MRS sense, made without the product's simulator.</summary>
internal static class Fids
{
    public const double MHz = 123.25;
    public const double DwellS = 0.0005;
    public const int Points = 512;
    public const double Unsuppressed = 5000;

    public static Complex[] Brain(int seed = 0, double water = 20, double naa = 1)
    {
        var random = new Random(seed);
        (double Ppm, double Size)[] lines = [(0, water), (2.67, naa), (1.65, 0.7), (1.47, 0.6)];
        return [.. Enumerable.Range(0, Points).Select(n => lines.Aggregate(
            0.1 * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5),
            (sum, line) => sum
                + (line.Size * Complex.Exp(new Complex(-Math.PI * 5, 2 * Math.PI * line.Ppm * MHz) * n * DwellS))))];
    }

    public static Complex[] Water(int seed = 0) => Brain(seed, Unsuppressed);

    public static Complex[] Zeros() => new Complex[Points];

    public static Complex[][] Series(int count) => [.. Enumerable.Range(0, count).Select(seed => Brain(seed))];

    public static float[] Floats(this IEnumerable<Complex> fid, bool conjugate = false) =>
        [.. fid.SelectMany(sample => new[] { (float)sample.Real, (float)(conjugate ? -sample.Imaginary : sample.Imaginary) })];

    /// <summary>Opens a recording, and checks that it holds exactly these single-coil FIDs of the usual scan.</summary>
    public static Recording AssertReads(string path, params Complex[][] expected)
    {
        var recording = RecordingReader.Open(path);
        var readouts = recording.Readouts.ToList();
        Assert.Equal(
            (MHz, 2.0, 30.0),
            (recording.Header.Scan.FrequencyMHz, recording.Header.Scan.RepetitionTimeS, recording.Header.Scan.EchoTimeMs));
        Assert.Equal(expected.Select(fid => fid.Floats()), readouts.Select(readout => readout.Samples.ToArray()));
        Assert.All(readouts, readout => Assert.Equal(DwellS, readout.DwellS));
        return recording;
    }

    /// <summary>Checks that opening fails with a message that names the file and says this.</summary>
    public static void AssertRefused(string path, string cause, string? water = null)
    {
        var error = Assert.Throws<InputException>(() => RecordingReader.Open(path, water).Readouts.ToList());
        Assert.Contains(Path.GetFileNameWithoutExtension(water ?? path), error.Message);
        Assert.Contains(cause, error.Message);
    }

    public static string Kinds(this Recording recording) =>
        string.Concat(recording.Readouts.Select(readout => readout.Kind == ReadoutKind.WaterReference ? 'W' : 't'));

    /// <summary>Everything that the engine can see of each readout.</summary>
    public static List<string> Fingerprints(this IEnumerable<Readout> readouts) => [.. readouts.Select(r =>
        $"{r.Kind} {r.Coils}x{r.Points} {r.DwellS:R} {r.TimeS:R} {r.PositionMm} {r.TransmitGain:R} {r.EchoTimeMs:R} "
        + $"{r.PointsBeforeEcho} "
        + Convert.ToHexString(
            System.Security.Cryptography.SHA256.HashData(System.Runtime.InteropServices.MemoryMarshal.AsBytes(r.Samples))))];

    public static string Write(this ScratchFolder folder, string name, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder.File(name))!);
        File.WriteAllBytes(folder.File(name), content);
        return folder.File(name);
    }
}
