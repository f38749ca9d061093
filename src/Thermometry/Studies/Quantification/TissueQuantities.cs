using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>The calibration phantom: the standard of 100 % water and of molar concentration.</summary>
/// <param name="Correction">Its own sensitivity.</param>
/// <param name="Water">Its water signal at TE = 0.</param>
/// <param name="SignalPerMM">Each singlet's amplitude over its known concentration.</param>
internal sealed record Standard(
    SensitivityCorrection Correction, ValueWithSigma Water, IReadOnlyDictionary<Metabolite, ValueWithSigma> SignalPerMM);

/// <summary>What was measured in one region.</summary>
internal sealed record RegionSignals(
    SensitivityCorrection Correction, WaterCompartments Water, IReadOnlyDictionary<Metabolite, ValueWithSigma> Singlets);

/// <summary>One region's results by one method. Water and CSF are fractions.</summary>
/// <param name="WaterContent">Of the tissue (Helms, Eq. 10).</param>
/// <param name="CsfFraction">Of the voxel.</param>
/// <param name="TissueVolumeMl">The voxel less its CSF (Eq. 9).</param>
/// <param name="ConcentrationsMM">Per litre of tissue.</param>
/// <param name="SpectrumScale">Scales the region's FID so that tissue of pure water would give 1.</param>
internal sealed record TissueQuantities(
    ValueWithSigma WaterContent,
    ValueWithSigma CsfFraction,
    ValueWithSigma TissueVolumeMl,
    IReadOnlyDictionary<Metabolite, ValueWithSigma> ConcentrationsMM,
    double SpectrumScale)
{
    /// <summary>Scales a signal to what the region's tissue would give in the calibration phantom's place.</summary>
    public ValueWithSigma SignalScale { get; init; }

    /// <summary>Null if the method needs an external phantom that the region or the standard lacks.</summary>
    public static TissueQuantities? Of(RegionSignals region, Standard standard, HelmsMethod method)
    {
        if (region.Correction.Factor(method) / standard.Correction.Factor(method) is not { } ratio)
        {
            return null;
        }

        // The scale turns the region's signal into a fraction of what pure water in its voxel would give.
        var (water, scale) = (region.Water, ratio / standard.Water);
        var csf = scale * water.Csf;
        var tissueShare = 1 - csf.Value;

        // The scale stands in both parts of Eq. 10 and the two amplitudes are correlated, so these errors do not simply add.
        var content = scale.Value * water.Tissue.Value / tissueShare;
        var (byTissue, byCsf) = (scale.Value / tissueShare, content * scale.Value / tissueShare);
        var variance = Math.Pow(content / tissueShare * scale.Sigma / scale.Value, 2) + Math.Pow(byTissue * water.Tissue.Sigma, 2)
            + Math.Pow(byCsf * water.Csf.Sigma, 2) + (2 * byTissue * byCsf * water.Covariance);

        var perTissue = ratio.Map(each => each / (1 - (each * water.Csf.Value / standard.Water.Value)))
            * new ValueWithSigma(1, (water.Csf / standard.Water).Sigma * ratio.Value / tissueShare);
        return new TissueQuantities(
            new ValueWithSigma(content, Math.Sqrt(Math.Max(0, variance))),
            csf,
            new ValueWithSigma(tissueShare, csf.Sigma) * region.Correction.VolumeMl,
            region.Singlets.Where(singlet => standard.SignalPerMM.ContainsKey(singlet.Key))
                .ToDictionary(singlet => singlet.Key, singlet => singlet.Value * perTissue / standard.SignalPerMM[singlet.Key]),
            byTissue)
        {
            SignalScale = perTissue,
        };
    }
}
