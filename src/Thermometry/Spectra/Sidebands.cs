using System.Numerics;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>
/// Gradient vibration modulates unsuppressed water's phase, which makes pairs of sidebands that can be as tall as a singlet.
/// The upfield one is minus the conjugate of the downfield one, where there are no metabolites, so adding that mirror image
/// cancels it (as the modulus method does, Serrai 2002). It also doubles the noise variance, so it is done only when needed.
/// </summary>
internal sealed class Sidebands(SamplingGrid grid)
{
    /// <summary>A sideband of this share of a singlet's amplitude can move it by 0.1 °C.</summary>
    public const double BiasingShare = 0.04;

    /// <summary>
    /// Real downfield signals stay below this share; a mirror image above it shows the "singlet" to be a sideband.
    /// </summary>
    public const double MimickingShare = 0.4;

    private const double LeastSnr = 5.5;
    private const double NearPpm = 0.25;

    // Right under a singlet and with this share of its power, less evidence will do.
    private const double UnderSingletShare = 0.3;
    private const double UnderSingletSnr = 4;

    // Sidebands come as a few lines, which fill about this much of the band.
    private const double ClutterPpm = 0.5;

    private readonly ComplexSignal _mean = grid.NewSignal();
    private readonly ComplexSignal _work = grid.NewSignal();
    private readonly ComplexSignal _filter = grid.NewSignal();
    private readonly ComplexSignal _ones = ComplexSignal.Ones(grid.Count);
    private readonly Amides _amides = new(grid);
    private double _waterHz;
    private int _count;

    /// <summary>Minus the sidebands in a band, after correction for the lineshape.</summary>
    public ComplexSignal Mirror { get; } = grid.NewSignal();

    public void Measure(FidSpectrum spectrum, Band band, WaterLine water, ComplexSignal lineshape)
    {
        var mirrorHz = spectrum.ExtractMirror(band, Mirror);
        Mirror.Modulate(Mirror, water.Amplitude.Unit() * water.Amplitude.Unit(), grid.Pole(2 * (water.Hz - mirrorHz)));
        Mirror.Multiply(lineshape);
        _waterHz = water.Hz - band.OriginHz;
    }

    public void Forget() => _count = 0;

    /// <summary>
    /// The log odds that the singlets fitted to a cancelled band lie in that band, and not in its mirror. The difference of
    /// the two holds them with that sign, under sidebands that count as noise in each line's width.
    /// </summary>
    public double LogOddsOfSense(ComplexSignal cancelled, AveragedSinglets average)
    {
        _filter.CopyFrom(average.Mean);
        _filter.Add(average.Model.Residual, -1);
        _work.CopyFrom(cancelled);
        _work.Add(Mirror, -2);
        Span<Complex> moments = stackalloc Complex[5];
        ComplexSignal.Moments(_filter, _work, average.Ramp, grid.Times, moments);
        var match = moments[0].Real;
        var clutter = _work.Energy(average.Ramp) - (match * match / _filter.Energy(average.Ramp));
        return 2 * match / clutter * (ClutterPpm * grid.MHz / average.WidthHz);
    }

    /// <summary>
    /// Adds the last mirror to a running mean, and says whether that holds a line which could bias or mimic a singlet.
    /// </summary>
    public bool Threaten(AveragedSinglets average, Complex phase, double noiseVariance, double share)
    {
        _count = Math.Min(_count + 1, 32);
        _mean.Add(Mirror, Complex.Conjugate(phase) / _count, keep: 1 - (1.0 / _count));
        _filter.Modulate(_ones, 1, grid.Pole(0, Math.PI * Math.Min(average.WidthHz, 0.06 * grid.MHz)));
        _work.CopyFrom(_mean);
        if (average.Underlay.IsSeen)
        {
            _amides.RemoveFrom(_work, _waterHz, average);
        }

        _work.Multiply(_filter);
        _work.Scale(average.Ramp);
        var spectrum = grid.Transform(_work);
        var energy = _filter.Energy(average.Ramp);
        var noise = energy * noiseVariance / _count;
        for (var k = 0; k < average.Peaks.Count; k++)
        {
            var line = average.Model.Lines[k];

            // What is left of the amides can outdo a singlet that disease has all but removed, and that has little weight.
            var amplitude = average.Underlay.IsSeen ? average.TallestAmplitude : line.Amplitude.Magnitude;
            var height = energy * average.Model.Energy(k) * amplitude.Squared();
            for (
                var bin = grid.Bin(line.Hz - (NearPpm * grid.MHz));
                average.Has(k) && bin <= grid.Bin(line.Hz + (NearPpm * grid.MHz));
                bin++)
            {
                var power = spectrum[bin & (grid.BandSize - 1)].Power();
                var under = _count == 1 && Math.Abs((bin * grid.BinHz) - line.Hz) < average.WidthHz / 2
                    && power > UnderSingletShare * height;
                if (power > Math.Max((under ? UnderSingletSnr : LeastSnr).Squared() * noise, share * share * height))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
