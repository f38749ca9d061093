using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>Makes a <see cref="SpectrumView"/> of the singlet band.</summary>
internal static class SpectrumPicture
{
    private const double FromPpm = 1.65;
    private const double ToPpm = 3.5;

    public static SpectrumView Of(TransientAnalyzer analyzer, bool averaged)
    {
        var (grid, average, follower) = (analyzer.Extractor!.Grid, analyzer.Average!, analyzer.Follower!);
        averaged &= analyzer.IsLocked;
        var (data, residual) = averaged ? (average.Mean, average.Model.Residual) : (follower.Aligned, follower.Residual);
        var phase = Complex.Conjugate(average.Model.Lines[average.Tallest].Amplitude.Unit());
        var size = 2 * grid.BandSize;
        Complex[] measured = new Complex[size], fitted = new Complex[size];
        for (var n = 0; n < grid.Count; n++)
        {
            // A little broadening quiets the noise. The baseline, which the fit leaves out, is drawn as part of it.
            var window = phase * Math.Exp(-0.25 * Math.PI * average.WidthHz * grid.Times[n]) * grid.StepS;
            (measured[n], fitted[n]) = (data[n] * window, (data[n] - (residual[n] * average.Ramp[n])) * window);
        }

        var fft = new FastFourierTransform(size);
        fft.Forward(measured);
        fft.Forward(fitted);
        var stepHz = grid.BinHz / 2;
        double Ppm(double hz) => Band.SingletOriginPpm - (hz / grid.MHz);
        int first = (int)(Band.OffsetHz(FromPpm, grid.MHz) / stepHz), last = (int)(Band.OffsetHz(ToPpm, grid.MHz) / stepHz);
        var bins = Enumerable.Range(0, first - last + 1).Select(i => first - i).ToArray();
        return new SpectrumView(
            [.. bins.Select(bin => (float)Ppm(bin * stepHz))],
            [.. bins.Select(bin => (float)measured[bin & (size - 1)].Real)],
            [.. bins.Select(bin => (float)fitted[bin & (size - 1)].Real)],
            average.Present.Where(k => average.Peaks[k].Metabolite is not null)
                .ToDictionary(k => average.Peaks[k].Metabolite!.Value, k => Ppm(average.Model.Lines[k].Hz)));
    }
}
