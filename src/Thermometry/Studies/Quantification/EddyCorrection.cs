using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>Takes a water FID's phase out of a spectrum's (Klose 1990).</summary>
internal static class EddyCorrection
{
    // Seconds times MHz: a mean over this long leaves out the reference's own metabolites and most of its noise.
    private const double Smoothing = 0.6;

    // Water below this share of its first value is too near the noise, or a null, to show the field.
    private const double LeastShare = 0.01;

    /// <summary>Null if the two are not sampled alike.</summary>
    public static Fid? Apply(Fid fid, Fid water)
    {
        if (Math.Abs((water.DwellS / fid.DwellS) - 1) > 1e-3)
        {
            return null;
        }

        var turn = Complex.Zero;
        for (var n = 1; n < water.Samples.Length; n++)
        {
            turn += water.Samples[n] * Complex.Conjugate(water.Samples[n - 1]);
        }

        // Water's own frequency is left in, as the spectrum's carrier need not be the same.
        var slow = water.CentredOn(turn.Phase / (2 * Math.PI * water.DwellS)).Samples;
        var (reach, phase) = ((int)(Smoothing / 2 / fid.FrequencyMHz / fid.DwellS), Complex.One);
        var (corrected, isLost) = (new Complex[fid.Samples.Length], false);
        for (var n = 0; n < corrected.Length; n++)
        {
            var (half, sum) = (Math.Min(reach, Math.Min(n, slow.Length - 1 - n)), Complex.Zero);
            for (var i = n - half; i <= n + half && !isLost; i++)
            {
                sum += slow[i];
            }

            isLost |= half < 0 || sum.Magnitude < LeastShare * ((2 * half) + 1) * slow[0].Magnitude;
            phase = isLost ? phase : sum.Unit();
            corrected[n] = fid.Samples[n] * Complex.Conjugate(phase);
        }

        return fid with { Samples = corrected };
    }
}
