using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Measuring;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Processing;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Makes a <see cref="SpectrumView"/> of the singlet band.</summary>
internal static class SpectrumPicture
{
    private const double FromPpm = 1.65;
    private const double ToPpm = 3.5;

    public static SpectrumView Of(Spectrometer spectrometer, bool averaged)
    {
        var (grid, template, follower) = (spectrometer.Bench!.Grid, spectrometer.Template!, spectrometer.Follower!);
        averaged &= spectrometer.IsLocked;
        var (data, residual) = averaged ? (template.Mean, template.Model.Residual) : (follower.Aligned, follower.Residual);
        var phase = Complex.Conjugate(template.Model.Lines[template.Tallest].Amplitude.Unit());
        var size = 2 * grid.BandSize;
        Complex[] measured = new Complex[size], fitted = new Complex[size];
        for (var n = 0; n < grid.Count; n++)
        {
            // A little broadening quiets the noise. The baseline, which the fit leaves out, is drawn as part of it.
            var window = phase * Math.Exp(-0.25 * Math.PI * template.WidthHz * grid.Times[n]) * grid.StepS;
            (measured[n], fitted[n]) = (data[n] * window, (data[n] - (residual[n] * template.Ramp[n])) * window);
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
            template.Present
                .ToDictionary(k => (Metabolite)k, k => Ppm(template.Model.Lines[k].Hz)));
    }
}
