using System.Numerics;
using FftFlat;
using MathNet.Numerics.IntegralTransforms;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Thermometry.Fitting.Basis;

namespace ThermoMonitor.Acquisition.Formats.LcModel;

/// <summary>An LCModel .BASIS file: for each metabolite a header, and the transform of its FID.</summary>
internal static class BasisReader
{
    private const int MostSpectra = 100;
    private const int FewestPoints = 64;
    private const int MostPoints = 2 * InputLimits.Points;
    private const int LongestName = 40;

    public static BasisSet Read(string path) => FileErrors.Naming(path, () => File.Exists(path)
        ? Of(NamelistFile.Read(path))
        : throw new InputException("No such file. Check the path."));

    public static BasisSet Of(List<Namelist> lists)
    {
        var layout = lists.Find(list => list.Name == "BASIS1")
            ?? throw new InputException(
                "It has no $BASIS1, so it is no LCModel basis or its start is damaged. Give a .BASIS file.");
        var scan = lists.Find(list => list.Name == "SEQPAR" && list.Text("HZPPPM") is not null)
            ?? lists.Find(list => list.Text("HZPPPM") is not null) ?? lists[0];
        var frequencyMHz = Within(scan, "HZPPPM", 1, 2000, "the field in MHz");
        var dwellS = Within(layout, "BADELT", 1e-6, 0.01, "the dwell time in seconds");
        var points = (int)Within(layout, "NDATAB", FewestPoints, MostPoints, "the number of points");
        if (lists.Find(list => list.Name != "BASIS" && list.Numbers.Count > 0) is { } stray)
        {
            throw NamelistFile.Error(stray.Line, $"Numbers follow ${NamelistFile.Excerpt(stray.Name)}, where a $BASIS should.");
        }

        List<SampledSpectrum> spectra = [];
        foreach (var entry in lists.FindAll(list => list.Name == "BASIS"))
        {
            var name = Name(entry, spectra);
            spectra.Add(new(name, Fid(entry, name, points), frequencyMHz, dwellS));
        }

        return spectra.Count == 0
            ? throw NamelistFile.Error(lists.Max(list => list.LastLine), "The file ends before its first metabolite.")
            : SampledSpectrum.Standardize(frequencyMHz, spectra) with
            {
                DwellS = dwellS,
                EchoTimeMs = scan.Positive("ECHOT"),
                Sequence = SequenceNames.Recognise(scan.Text("SEQ")),
            };
    }

    private static double Within(Namelist list, string key, double least, double most, string meaning) =>
        list.Number(key) is { } value && value >= least && value <= most
            ? value
            : throw list.Error(key, $"{key}, {meaning}, must be given and be from {least:0.######} to {most}.");

    private static string Name(Namelist entry, List<SampledSpectrum> earlier)
    {
        var given = entry.Text("METABO") ?? throw entry.Error("METABO", "This $BASIS has no METABO to name it.");
        var name = MetaboliteNames.Canonical(given);
        return name switch
        {
            _ when name.Length > LongestName || name.Any(char.IsControl) => throw entry.Error("METABO", "METABO is not a name."),
            _ when earlier.Exists(other => other.Name == name) => throw entry.Error("METABO", $"{name} is in the basis twice."),
            _ when earlier.Count == MostSpectra => throw entry.Error("METABO", $"There are over {MostSpectra} metabolites."),
            _ => name,
        };
    }

    private static Complex[] Fid(Namelist entry, string name, int points)
    {
        if (entry.Numbers.Count != 2 * points)
        {
            throw NamelistFile.Error(
                entry.LastLine,
                $"{name}, from line {entry.Line}, ends after {entry.Numbers.Count} numbers, and NDATAB calls for {2 * points}.");
        }

        if (entry.Numbers.TrueForAll(number => number == 0))
        {
            throw NamelistFile.Error(entry.Line, $"The spectrum of {name} is all zeros.");
        }

        double Factor(string key) => entry.Number(key) is null ? 1 : Within(entry, key, 1e-12, 1e12, "a scale");
        var stored = entry.Pairs(Factor("TRAMP") / Factor("VOLUME") / Factor("CONC"));
        var shift = entry.Number("ISHIFT") is null ? 0 : (int)Within(entry, "ISHIFT", -points, points, "a shift in points");
        var split = (shift + points) % points;
        Complex[] fid = [.. stored.AsSpan(split), .. stored.AsSpan(0, split)];
        if (BitOperations.IsPow2(points))
        {
            new FastFourierTransform(points).Inverse(fid);
        }
        else
        {
            Fourier.Inverse(fid, FourierOptions.Matlab);
        }

        return fid;
    }
}
