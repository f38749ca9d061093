namespace ThermoMonitor.Thermometry.Temperature.Singlets;

/// <summary>The weights of Dong, Kantrowitz and Mann.</summary>
internal static class Weights
{
    /// <summary>
    /// The Cramér-Rao bound on a Lorentzian's frequency (Eq. 2b). The noise is that of one real component of the FID.
    /// </summary>
    public static double EquivalentNoiseHz(double noiseSd, double amplitude, double linewidthHz, double spectralWidthHz)
    {
        var alpha = Math.PI * linewidthHz / spectralWidthHz;
        return noiseSd * alpha * spectralWidthHz * Math.Sqrt(2 * alpha) / (Math.PI * amplitude);
    }

    /// <summary>One reference's weight before normalisation (Eqs. 5, 7 and 8).</summary>
    public static double Of(Weighting weighting, double amplitude, double equivalentNoise) => weighting switch
    {
        Weighting.A => amplitude,
        Weighting.ASquared => amplitude * amplitude,
        Weighting.AOverSigma => amplitude / equivalentNoise,
        Weighting.AOverSigmaSquared => amplitude / (equivalentNoise * equivalentNoise),
        _ => 1 / (equivalentNoise * equivalentNoise),
    };

    /// <summary>The references' weighted temperature. Noise and spectral width are common to all, and cancel.</summary>
    public static double Average(Weighting weighting, IEnumerable<ReferenceReading?> references)
    {
        var found = references.OfType<ReferenceReading>().ToList();
        return found.Sum(r => Of(weighting, r) * r.TemperatureC) / found.Sum(r => Of(weighting, r));
    }

    public static double Of(Weighting weighting, ReferenceReading reference) =>
        Of(weighting, reference.Amplitude, EquivalentNoiseHz(1, reference.Amplitude, reference.LinewidthHz, 1));
}
