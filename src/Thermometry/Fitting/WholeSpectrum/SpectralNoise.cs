using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>The noise of an FID, without a model of its signal.</summary>
internal static class SpectralNoise
{
    /// <summary>
    /// The variance of one real component of a window's bin, from the median of the late spectrum there: lines that still
    /// ring do not count, nor does the receiver's filter.
    /// </summary>
    public static double Variance(Fid fid, FitWindow window)
    {
        var late = new Complex[1 << BitOperations.Log2((uint)fid.Samples.Length / 2)];
        var gain = 0.0;
        for (var n = 0; n < late.Length; n++)
        {
            var taper = Scalars.SmoothStep(5.0 * Math.Min(n, late.Length - n) / late.Length);
            (late[n], gain) = (fid.Samples[fid.Samples.Length - late.Length + n] * taper, gain + (taper * taper));
        }

        new FastFourierTransform(late.Length).Forward(late);
        var first = (int)(window.Hz(0) * late.Length * fid.DwellS);
        var powers = new double[(int)(window.Data.Length * window.BinHz * late.Length * fid.DwellS) + 1];
        for (var k = 0; k < powers.Length; k++)
        {
            powers[k] = late[(first + k) & (late.Length - 1)].Power();
        }

        Array.Sort(powers);
        return powers[powers.Length / 2] / (2 * Math.Log(2) * gain) * window.Points * fid.DwellS / window.StepS;
    }
}
