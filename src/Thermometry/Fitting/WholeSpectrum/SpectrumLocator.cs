using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// An FID in our spectral sense and centred on its pattern, with where its water lies and where to begin a fit.
/// </summary>
internal sealed record Located(Fid Fid, bool Conjugated, double WaterHz, PatternMatch Match);

/// <summary>Finds a spectrum's sense, shift, phase and rough line width, with no guess at which peak is which.</summary>
internal static class SpectrumLocator
{
    // A carrier is set on water, which lies from 4.1 ppm when hot to 5.0 when cold.
    private const double ReachPpm = 0.55;

    // A peak near the carrier is water if it is so many times as tall as the spectrum upfield of it is on average.
    private const double WaterOverRest = 8;
    private const double ClearOfWaterPpm = 0.5;

    // The file's word on its sense stands unless the other explains so many times as much.
    private const double SenseMargin = 2;

    private const double DurationS = 0.25;
    private static readonly double[] WidthsPpm = [0.015, 0.04, 0.09];
    private static readonly string[] Landmarks = ["NAA", "Cr", "PCr", "GPC", "PCh", "Cho", "Glu", "Gln", "Ins", "Lac"];

    public static Located Locate(Fid fid, BasisSet basis)
    {
        var marks = basis.Spectra.Where(spectrum => Landmarks.Contains(spectrum.Name)).ToList();
        var window = Window(fid, 0);
        Complex[][] signals =
            [.. (marks.Count > 0 ? marks : basis.Spectra).Select(each => each.Sample(window.MHz, window.StepS, window.Points))];
        var search = new PatternSearch(signals, window.StepS, NarrowWeights(window));
        var (given, other) = (InSense(fid, false, search), InSense(fid.Conjugated(), true, search));
        var best = other.Match.Explained > SenseMargin * given.Match.Explained ? other : given;
        return best with { Fid = best.Fid.CentredOn(best.Match.ShiftHz), WaterHz = best.WaterHz - best.Match.ShiftHz };
    }

    /// <summary>
    /// Weights that leave out an FID's start, and with it all that is broad, and its end, where the start wraps.
    /// </summary>
    public static double[] NarrowWeights(FitWindow window)
    {
        var (weights, broadS) = (new double[window.Points * 7 / 8], 0.2 / Math.Sqrt(window.MHz));
        for (var n = 0; n < weights.Length; n++)
        {
            weights[n] = Scalars.SmoothStep((n * window.StepS / broadS) - 0.5);
        }

        return weights;
    }

    private static FitWindow Window(Fid fid, double waterHz) => new(
        fid, BasisSet.Ppm(waterHz, fid.FrequencyMHz) - ClearOfWaterPpm, BasisSet.Ppm(waterHz, fid.FrequencyMHz) - 4.4, DurationS);

    private static Located InSense(Fid fid, bool conjugated, PatternSearch search)
    {
        var waterHz = WaterHz(Window(fid, 0));
        var window = Window(fid, waterHz);
        var series = window.Invert(new SmoothBaseline(window, waterHz).LessWater(), edgePpm: 0.25);
        var match = search.Find(
            series,
            Math.Min(0, waterHz) - (ReachPpm * window.MHz),
            Math.Max(0, waterHz) + (ReachPpm * window.MHz),
            Array.ConvertAll(WidthsPpm, ppm => Math.PI * ppm * window.MHz));
        return new(fid, conjugated, waterHz, match);
    }

    private static double WaterHz(FitWindow window)
    {
        var (reach, best, tallest) = ((int)(ReachPpm * window.MHz / window.BinHz), 0, 0.0);
        for (var bin = -reach; bin <= reach; bin++)
        {
            var height = window.Spectrum[bin & (window.Spectrum.Length - 1)].Magnitude;
            (best, tallest) = height > tallest ? (bin, height) : (best, tallest);
        }

        return tallest > WaterOverRest * window.Data.Average(bin => bin.Magnitude) ? best * window.BinHz : 0;
    }
}
