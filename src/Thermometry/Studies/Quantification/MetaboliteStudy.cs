using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>One spectrum fitted, checked and scaled to its water.</summary>
internal sealed record MetaboliteStudy(
    SpectrumFit Fit, Dictionary<string, MetaboliteLevel> Metabolites, Notice? Refusal, IReadOnlyList<Notice> Notices)
{
    // Water is ten thousand times creatine. Far below that, the reference was suppressed or is on another scale.
    private const double LeastWaterOverSinglets = 300;

    public ValueWithSigma? LacToNaa => MetaboliteTable.LacToNaa(Fit);

    /// <summary>With no <paramref name="scaling"/> there are no concentrations.</summary>
    public static MetaboliteStudy Of(MeanSpectrum spectrum, ScanInfo scan, BasisSet basis, WaterScaling? scaling)
    {
        var fit = spectrum.Fit(basis);
        List<Notice> notices =
            [.. spectrum.Notices, .. FitChecks.Doubts(fit, scan.FrequencyMHz), .. BasisChecks.Doubts(basis, scan)];
        double? mmPerUnit = null;
        if (scaling is not null && spectrum.WaterAmplitude is { } water)
        {
            var (objection, echoMs) = (WhyNotScaled(fit, basis, water), scan.EchoTimeMs ?? basis.EchoTimeMs);
            notices.Add(objection ?? scaling.Describe(echoMs));
            mmPerUnit = objection is null ? scaling.MMPerUnit(water, echoMs) : null;
        }

        return new(fit, MetaboliteTable.Of(fit, mmPerUnit), FitChecks.Refusal(fit, scan.FrequencyMHz), notices);
    }

    private static Notice? WhyNotScaled(SpectrumFit fit, BasisSet basis, double water)
    {
        if (!basis.IsPerProton)
        {
            return new("basis-unscaled",
                "The basis has no Cr, NAA or choline singlet to give its scale, so there are no concentrations.");
        }

        return water > LeastWaterOverSinglets * Math.Max(fit["tCr"]?.Value ?? 0, fit["tNAA"]?.Value ?? 0)
            ? null
            : new(
                "water-too-weak",
                "The water reference is too weak to be unsuppressed water on the scan's scale, so there are no concentrations.");
    }
}
