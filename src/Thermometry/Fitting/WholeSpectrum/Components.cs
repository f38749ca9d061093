using ThermoMonitor.Thermometry.Fitting.Basis;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

internal enum ComponentKind
{
    Metabolite,

    /// <summary>Macromolecules or lipid.</summary>
    Broad,

    /// <summary>Makes up for a known flaw of the basis. It may be negative, and is not reported.</summary>
    Correction,
}

/// <summary>One signal of the model, and how far it may depart from the shared shift and decay (1 SD).</summary>
internal sealed record Component(BasisSpectrum Spectrum, ComponentKind Kind, double ShiftSigmaPpm, double DecaySigmaPerS)
{
    public string Name => Spectrum.Name;

    /// <summary>The metabolite that its amplitude counts towards.</summary>
    public string ReportedAs { get; init; } = Spectrum.Name;
}

/// <summary>A soft constraint: one amplitude is expected near a multiple of the sum of some others.</summary>
internal sealed record RatioPrior(string Name, double Ratio, double Sigma, params string[] Of);

/// <summary>What is fitted besides the basis, and what is expected of it all (after Provencher 1993).</summary>
internal static class Components
{
    // Shifts are tabulated to about this, and metabolites' T2 differ by about this rate.
    private const double ShiftSigmaPpm = 0.004;
    private const double DecaySigmaPerS = 1;

    // Broad signals vary much more, in place and in width.
    private const double BroadShiftSigmaPpm = 0.01;
    private const double BroadWidthSigmaPpm = 0.02;

    private const string InPhaseLactate = "Lac, in phase";

    private static readonly string[] Singlets = ["NAA", "NAAG", "Cr", "PCr", "GPC", "PCh", "Cho"];

    private static readonly LineSpectrum[] Lipids =
    [
        new("Lip13a", new Resonance(1.28, 2, 0.19)),
        new("Lip13b", new Resonance(1.28, 2, 0.089)),
        new("Lip09", new Resonance(0.89, 3, 0.16)),
        new("Lip20", new(2.04, 1.33, 0.17), new(2.25, 0.67, 0.17), new(2.8, 0.87, 0.2)),
    ];

    private static readonly LineSpectrum[] Macromolecules =
    [
        new("MM09", new Resonance(0.91, 3, 0.15)),
        new("MM12", new Resonance(1.21, 2, 0.17)),
        new("MM14", new Resonance(1.43, 2, 0.19)),
        new("MM17", new Resonance(1.67, 2, 0.17)),
        new("MM20", new(2.08, 1.33, 0.17), new(2.25, 0.33, 0.2), new(1.95, 0.33, 0.17), new(3.0, 0.4, 0.2)),
        new("MM32", new Resonance(3.21, 2, 0.12)),
        new("MM38", new(3.65, 0.7, 0.2), new(3.85, 1.3, 0.2)),
    ];

    /// <summary>
    /// They keep signals that the data hardly determine from soaking up the baseline, and give way to clear evidence.
    /// Nothing is assumed of the metabolites that disease moves most: NAA, Cr, Cho, Ins, Glu, Gln, Lac and Ala.
    /// </summary>
    private static readonly RatioPrior[] Priors =
    [
        new("Lip09", 0.27, 0.07, "Lip13a", "Lip13b"),
        new("Lip20", 0.15, 0.039, "Lip13a", "Lip13b"),
        new("MM12", 0.3, 0.08, "MM09"),
        new("MM14", 0.75, 0.25, "MM09"),
        new("MM17", 0.38, 0.17, "MM09"),
        new("MM20", 1.5, 0.21, "MM09"),
        new("MM32", 0.2, 0.06, "MM09"),
        new("MM38", 0.5, 0.33, "MM09"),
        new("NAAG", 0.12, 0.07, "NAA"),
        new("Asc", 0.04, 0.022, Singlets),
        new("Asp", 0.08, 0.033, Singlets),
        new("GABA", 0.05, 0.022, Singlets),
        new("Glc", 0.04, 0.022, Singlets),
        new("Gly", 0.04, 0.022, Singlets),
        new("GSH", 0.06, 0.028, Singlets),
        new("PE", 0.06, 0.033, Singlets),
        new("Tau", 0.07, 0.044, Singlets),
        new("Cho", 0, 0.003, "NAA", "Cr", "PCr"),
        new(InPhaseLactate, 0, 0.3, "Lac"),
        new("CrCH2", 0, 0.039, "Cr", "PCr"),
    ];

    /// <summary>Free choline is scarce in brain, unless it is all that a basis has for choline compounds.</summary>
    public static IEnumerable<RatioPrior> PriorsFor(List<Component> components) =>
        Priors.Where(prior => prior.Name != "Cho" || components.Exists(each => each.Name is "GPC" or "PCh"));

    public static List<Component> For(BasisSet basis, double frequencyMHz)
    {
        Component Broad(BasisSpectrum spectrum) =>
            new(spectrum, ComponentKind.Broad, BroadShiftSigmaPpm, Math.PI * BroadWidthSigmaPpm * frequencyMHz);
        Component Narrow(BasisSpectrum spectrum, ComponentKind kind) => new(spectrum, kind, ShiftSigmaPpm, DecaySigmaPerS);
        bool Has(Func<string, bool> kind) => basis.Spectra.Any(spectrum => kind(spectrum.Name));

        List<Component> components =
        [
            .. basis.Spectra.Select(each => MetaboliteNames.IsMacromolecule(each.Name) || MetaboliteNames.IsLipid(each.Name)
                ? Broad(each)
                : Narrow(each, ComponentKind.Metabolite)),
            .. Has(MetaboliteNames.IsMacromolecule) ? [] : Macromolecules.Select(Broad),
            .. Has(MetaboliteNames.IsLipid) ? [] : Lipids.Select(Broad),
        ];

        // Creatine's methylene relaxes faster than its methyl, and water suppression reaches it.
        if (Has(name => name is "Cr" or "PCr") && !Has(name => name.EndsWith("CrCH2", StringComparison.Ordinal)))
        {
            components.Add(Narrow(new LineSpectrum("CrCH2", new Resonance(3.922, 2)), ComponentKind.Correction));
        }

        // Semi-LASER's pulses are broad enough to need none.
        if (basis is { IsSimulated: true, Sequence: not PulseSequence.SemiLaser } && Has(name => name == "Lac"))
        {
            var lines = BasisSimulator.InPhaseLactate(basis.FrequencyMHz);
            components.Add(Narrow(new LineSpectrum(InPhaseLactate, lines), ComponentKind.Metabolite) with { ReportedAs = "Lac" });
        }

        // A file's spectra often carry a marker at 0 ppm, which no brain has.
        if (!basis.IsSimulated)
        {
            components.Add(Narrow(new LineSpectrum("marker", new Resonance(0, 1)), ComponentKind.Correction));
        }

        return components;
    }
}
