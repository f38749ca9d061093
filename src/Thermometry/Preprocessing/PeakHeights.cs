using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>Peak heights in a coarse magnitude spectrum: enough to tell what a FID is for, and no more.</summary>
/// <param name="Water">The tallest peak near the carrier.</param>
/// <param name="Naa">The tallest where NAA lies, in either spectral sense.</param>
/// <param name="CrCho">The same for creatine and choline.</param>
/// <param name="Lipid">The same for lipid.</param>
/// <param name="Floor">The median height, which is that of the noise.</param>
internal sealed record PeakHeights(double Water, double Naa, double CrCho, double Lipid, double Floor)
{
    // Less than this many times the noise floor may be a metabolite or an artefact.
    private const double LeastWaterOverFloor = 20;
    private const double WindowS = 0.16;

    public double Singlets => Math.Max(Naa, CrCho);

    public bool HasWater => Water > LeastWaterOverFloor * Floor && Water > Lipid;

    /// <summary>From the median spectrum, so that one spoiled FID changes nothing.</summary>
    /// <param name="fids">All of one shape.</param>
    /// <param name="frequencyMHz">Turns hertz into ppm.</param>
    /// <param name="waterIsTallest">Looks for water at the tallest peak, as the carrier may be elsewhere.</param>
    public static PeakHeights Of(IReadOnlyList<StoredFid> fids, double frequencyMHz, bool waterIsTallest = false)
    {
        var heights = MedianSpectrum(fids);
        var bins = heights.Length;
        var centre = waterIsTallest ? Math.Max(0, Array.IndexOf(heights, heights.Max())) : 0;
        var binsPerPpm = fids[0].DwellS * bins * frequencyMHz;
        double Peak(double fromPpm, double toPpm)
        {
            double peak = 0;
            for (var away = (int)Math.Ceiling(fromPpm * binsPerPpm); away <= toPpm * binsPerPpm && away <= bins / 2; away++)
            {
                peak = Math.Max(peak, Math.Max(heights[(centre + away) % bins], heights[(centre + bins - away) % bins]));
            }

            return peak;
        }

        return new PeakHeights(Peak(0, 0.9), Peak(2.45, 2.95), Peak(1.35, 1.95), Peak(3.1, 4), Median([.. heights]));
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

    // Of the coil with most signal.
    private static double[] MedianSpectrum(IReadOnlyList<StoredFid> fids)
    {
        var first = fids[0];
        var points = Math.Min(first.Points, Math.Max(16, (int)(WindowS / first.DwellS)));
        var coil = Enumerable.Range(0, first.Coils.Length).MaxBy(each => Energy(first.Coils[each], points));
        var transform = new FastFourierTransform((int)BitOperations.RoundUpToPowerOf2((uint)(2 * points)));
        var spectra = new Complex[fids.Count][];
        for (var index = 0; index < spectra.Length; index++)
        {
            var (trace, spectrum) = (fids[index].Coils[coil], spectra[index] = new Complex[transform.Length]);
            for (var i = 0; i < points; i++)
            {
                // A window that starts from zero removes water's long tail, and what lipid decays before it opens.
                var window = Math.Pow(Math.Sin(Math.PI * i / points), 2) * Math.Exp(-4.0 * i / points);
                spectrum[i] = window * new Complex(trace[2 * i], trace[(2 * i) + 1]);
            }

            transform.Forward(spectrum);
        }

        var (medians, column) = (new double[transform.Length], new double[spectra.Length]);
        for (var bin = 0; bin < medians.Length; bin++)
        {
            for (var index = 0; index < column.Length; index++)
            {
                column[index] = Complex.IsFinite(spectra[index][bin]) ? spectra[index][bin].Magnitude : 0;
            }

            medians[bin] = Median(column);
        }

        return medians;
    }

    private static double Median(double[] values)
    {
        Array.Sort(values);
        return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }
}
