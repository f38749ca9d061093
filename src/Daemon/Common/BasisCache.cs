using System.Collections.Concurrent;
using ThermoMonitor.Thermometry.Fitting.Basis;

namespace ThermoMonitor.Daemon.Common;

/// <summary>
/// Keeps simulated bases, bit for bit. Nothing rests on it: a file that is missing, damaged or unwritable means only that the
/// basis is simulated again.
/// </summary>
internal sealed class BasisCache(string folder)
{
    private const int FormatVersion = 1;
    private const int MostBytes = 4 << 20;

    // About 60 kB each. A site has a few protocols, and a header may claim any.
    private const int MostKept = 64;

    // Any change of the science makes another build, whose bases are its own.
    private static readonly string Build = typeof(BasisSimulator).Module.ModuleVersionId.ToString("N")[..12];

    private readonly ConcurrentDictionary<BasisRecipe, Lazy<BasisSet>> _held = new();

    /// <summary>In the user's cache folder.</summary>
    public static BasisCache Shared { get; } = new(Path.Combine(CacheRoot(), "thermomonitor", "basis"));

    public BasisSet Get(BasisRecipe recipe)
    {
        if (_held.Count >= MostKept)
        {
            _held.Clear();
        }

        return _held.GetOrAdd(recipe, _ => new(() => Load(recipe) ?? Store(recipe, BasisSimulator.Simulate(recipe)))).Value;
    }

    private static string CacheRoot() => Environment.GetEnvironmentVariable("XDG_CACHE_HOME") switch
    {
        { Length: > 0 } chosen => chosen,
        _ when OperatingSystem.IsWindows() => Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData),
        _ => Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"),
    };

    // FNV-1a, of the file's name as well, so that a renamed file is a damaged one.
    private static ulong Checksum(string path, ReadOnlySpan<byte> bytes)
    {
        var hash = Path.GetFileName(path).Aggregate(14695981039346656037, (sum, letter) => (sum ^ letter) * 1099511628211);
        foreach (var each in bytes)
        {
            hash = (hash ^ each) * 1099511628211;
        }

        return hash;
    }

    private string PathOf(BasisRecipe recipe) => Path.Combine(
        folder,
        FormattableString.Invariant(
            $"v{FormatVersion}.{Build}-{recipe.Sequence}-{recipe.FrequencyMHz}MHz-{recipe.EchoTimeMs}ms.bin"));

    private BasisSet? Load(BasisRecipe recipe)
    {
        try
        {
            var file = new FileInfo(PathOf(recipe));
            var bytes = file is { Exists: true, Length: > sizeof(ulong) and < MostBytes } ? File.ReadAllBytes(file.FullName) : [];
            if (bytes.Length <= sizeof(ulong)
                || BitConverter.ToUInt64(bytes.AsSpan(^8)) != Checksum(file.Name, bytes.AsSpan(..^8)))
            {
                return null;
            }

            using var reader = new BinaryReader(new MemoryStream(bytes));
            Resonance Line(int _) => new(reader.ReadDouble(), new(reader.ReadDouble(), reader.ReadDouble()));
            LineSpectrum Spectrum(int _) => new(reader.ReadString(), [.. Enumerable.Range(0, reader.ReadInt32()).Select(Line)]);
            return BasisSimulator.Assemble(recipe, [.. Enumerable.Range(0, reader.ReadInt32()).Select(Spectrum)]);
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error))
        {
            return null;
        }
    }

    private BasisSet Store(BasisRecipe recipe, BasisSet basis)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(basis.Spectra.Count);
        foreach (var spectrum in basis.Spectra.Cast<LineSpectrum>())
        {
            writer.Write(spectrum.Name);
            writer.Write(spectrum.Lines.Count);
            foreach (var line in spectrum.Lines)
            {
                writer.Write(line.Ppm);
                writer.Write(line.Amplitude.Real);
                writer.Write(line.Amplitude.Imaginary);
            }
        }

        var path = PathOf(recipe);
        writer.Write(Checksum(path, bytes.ToArray()));
        try
        {
            // A user with no home has no cache; the working folder is not the place for one.
            if (Path.IsPathRooted(folder))
            {
                var kept = Directory.CreateDirectory(folder).GetFiles("v*.bin").OrderByDescending(file => file.LastWriteTimeUtc);
                kept.Skip(MostKept - 1).ToList().ForEach(file => file.Delete());
                File.WriteAllBytes(path, bytes.ToArray());
            }
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error))
        {
            // The next run will simulate it again.
        }

        return basis;
    }
}
