using System.Numerics;
using FftFlat;

namespace ThermoMonitor.Acquisition.Exports;

/// <summary>Peak heights in a coarse magnitude spectrum: enough to tell what a FID is for, and no more.</summary>
/// <param name="Water">The tallest peak near the carrier.</param>
/// <param name="Naa">The tallest where NAA lies, in either spectral sense.</param>
/// <param name="CrCho">The same for creatine and choline.</param>
/// <param name="Lipid">The same for lipid.</param>
/// <param name="Floor">The median height, which is that of the noise.</param>
internal sealed record SignalLevels(double Water, double Naa, double CrCho, double Lipid, double Floor)
{
    // Unsuppressed water is a thousand times the singlets or more; the strongest residuals are about a hundred.
    private const double UnsuppressedRatio = 250;
    private const double WindowS = 0.16;

    public double Singlets => Math.Max(Naa, CrCho);

    public bool HasWater => Water > 20 * Floor && Water > Lipid;

    /// <summary>True if water towers over the singlets, or over noise that hides them.</summary>
    public bool IsUnsuppressed => HasWater && (Water > UnsuppressedRatio * Singlets || (Water > 30 * Singlets && Singlets < 4 * Floor));

    /// <summary>From the mean power of the FIDs, which must share a shape, in the coil with most signal.</summary>
    public static SignalLevels Of(IReadOnlyList<ExportedFid> fids, double frequencyMHz)
    {
        var first = fids[0];
        var points = Math.Min(first.Points, Math.Max(16, (int)(WindowS / first.DwellS)));
        var coil = Enumerable.Range(0, first.Coils.Length).MaxBy(each => Energy(first.Coils[each], points));
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)(2 * points))];
        var power = new double[spectrum.Length];
        var transform = new FastFourierTransform(spectrum.Length);
        foreach (var fid in fids)
        {
            Array.Clear(spectrum);
            for (var i = 0; i < points; i++)
            {
                // A window that starts from zero removes water's long tail, and what lipid decays before it opens.
                var window = Math.Pow(Math.Sin(Math.PI * i / points), 2) * Math.Exp(-4.0 * i / points);
                spectrum[i] = window * new Complex(fid.Coils[coil][2 * i], fid.Coils[coil][(2 * i) + 1]);
            }

            transform.Forward(spectrum);
            for (var i = 0; i < power.Length && Complex.IsFinite(spectrum[0]); i++)
            {
                power[i] += Math.Pow(spectrum[i].Magnitude, 2) / fids.Count;
            }
        }

        var ppmPerBin = 1 / (first.DwellS * power.Length * frequencyMHz);
        double Peak(double fromPpm, double toPpm)
        {
            double peak = 0;
            for (var bin = (int)Math.Ceiling(fromPpm / ppmPerBin); bin <= toPpm / ppmPerBin && bin <= power.Length / 2; bin++)
            {
                peak = Math.Max(peak, Math.Max(power[bin], power[(power.Length - bin) % power.Length]));
            }

            return Math.Sqrt(peak);
        }

        var levels = new SignalLevels(Peak(0, 0.9), Peak(2.45, 2.95), Peak(1.35, 1.95), Peak(3.1, 4), 0);
        Array.Sort(power);
        return levels with { Floor = Math.Sqrt(power[power.Length / 2]) };
    }

    /// <summary>The sum of squares of a trace's first points.</summary>
    public static double Energy(float[] trace, int points)
    {
        double sum = 0;
        foreach (double value in trace.AsSpan(0, 2 * points))
        {
            sum += value * value;
        }

        return sum;
    }
}
