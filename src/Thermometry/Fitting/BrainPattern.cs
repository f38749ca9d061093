using System.Collections.Concurrent;
using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>What a brain's spectrum holds besides its three singlets, at one scan's field, echo time and sequence.</summary>
internal sealed class BrainPattern
{
    private const int MostKept = 32;

    // Pure functions of their keys, so sharing them joins no sessions.
    private static readonly ConcurrentDictionary<BasisRecipe, BrainPattern> Kept = new();

    private static readonly string[] LandmarkNames = ["Glu", "Gln", "Ins", "Lac"];

    // Each with its usual concentration over the sum of NAA, creatine and choline, and the SD of that.
    private static readonly (string Name, double Ratio, double Sigma)[] MinorNames =
        [("Asp", 0.1, 0.08), ("GABA", 0.06, 0.05), ("GSH", 0.08, 0.06), ("PE", 0.12, 0.12), ("Tau", 0.12, 0.1)];

    private BrainPattern(BasisRecipe recipe)
    {
        Resonance[] Lines(string name) => BasisSimulator.Lines(recipe, Molecules.Parts(name));
        Resonance[] Coupled(string name) =>
            BasisSimulator.Lines(recipe, Array.FindAll(Molecules.Parts(name), part => part.Couplings.Length > 0));

        Parts =
        [
            .. LandmarkNames.Select(name => new PatternPart(Lines(name))),
            new(BasisSimulator.InPhaseLactate(recipe.FrequencyMHz)),
            .. MinorNames.Select(minor => new PatternPart(Lines(minor.Name)) { Usual = (minor.Ratio, minor.Sigma) }),
            new(Lines("NAAG")) { Usual = (0.12, 0.07), Follows = Metabolite.Naa },
            new(Coupled("NAA")) { Usual = (1, 0.3), Follows = Metabolite.Naa },
            new(Coupled("GPC")) { Usual = (0.5, 0.3), Follows = Metabolite.Cho },
            new(Coupled("PCh")) { Usual = (0.5, 0.3), Follows = Metabolite.Cho },
        ];
    }

    /// <summary>The landmarks come first.</summary>
    public IReadOnlyList<PatternPart> Parts { get; }

    /// <summary>The multiplets that can stand as tall as a singlet, of which nothing is assumed.</summary>
    public static int Landmarks => LandmarkNames.Length + 1;

    public static BrainPattern For(ScanInfo scan)
    {
        if (Kept.Count >= MostKept)
        {
            Kept.Clear();
        }

        return Kept.GetOrAdd(BasisRecipe.For(scan), recipe => new(recipe));
    }

    public static int Protons(Metabolite singlet) => singlet == Metabolite.Cho ? 9 : 3;

    /// <summary>Lines as a band's series has them, when 2.6 ppm lies at <paramref name="originHz"/>.</summary>
    public static Complex[] InBand(IEnumerable<Resonance> lines, Band band, double originHz, SamplingGrid grid)
    {
        List<Resonance> passed = [];
        foreach (var line in lines)
        {
            var hz = originHz + Band.OffsetHz(line.Ppm, grid.MHz);
            if (band.Gain(hz) is > 0 and var gain)
            {
                passed.Add(new(BasisSet.Ppm(hz - band.OriginHz, grid.MHz), line.Amplitude * gain));
            }
        }

        return new LineSpectrum("", [.. passed]).Sample(grid.MHz, grid.StepS, grid.Count);
    }
}

/// <summary>One signal of a <see cref="BrainPattern"/>, for one unit of concentration.</summary>
internal sealed record PatternPart(Resonance[] Lines)
{
    /// <summary>Its expected concentration over the singlets', and the SD of that; null if nothing is assumed.</summary>
    public (double Ratio, double Sigma)? Usual { get; init; }

    /// <summary>The one singlet that it is measured by, if not by all.</summary>
    public Metabolite? Follows { get; init; }
}
