using System.Numerics;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Processing;

/// <summary>
/// Gradient vibration modulates unsuppressed water's phase, which makes pairs of sidebands that can be as tall as a singlet.
/// The upfield one is minus the conjugate of the downfield one, where there are no metabolites, so adding that mirror image
/// cancels it (as the modulus method does, Serrai 2002). It also doubles the noise variance, so it is done only when needed.
/// </summary>
internal sealed class Sidebands(Grid grid)
{
    /// <summary>A sideband of this share of a singlet's amplitude can move it by 0.1 °C.</summary>
    public const double BiasingShare = 0.04;

    /// <summary>Real downfield signals stay below this share; a mirror image above it shows the "singlet" to be a sideband.</summary>
    public const double MimickingShare = 0.4;

    private const double LeastSnr = 5.5;
    private const double NearPpm = 0.15;

    private readonly Series _mean = grid.NewSeries();
    private readonly Series _work = grid.NewSeries();
    private int _count;

    /// <summary>Minus the sidebands in a band, after correction for the lineshape.</summary>
    public Series Mirror { get; } = grid.NewSeries();

    public void Measure(Spectrum spectrum, Band band, WaterLine water, Series lineshape)
    {
        var mirrorHz = spectrum.ExtractMirror(band, Mirror);
        Mirror.Modulate(Mirror, water.Amplitude.Unit() * water.Amplitude.Unit(), grid.Pole(2 * (water.Hz - mirrorHz)));
        Mirror.Multiply(lineshape);
    }

    public void Forget() => _count = 0;

    /// <summary>Adds the last mirror to a running mean, and says whether that holds a line which could bias a singlet.</summary>
    public bool Threaten(Template template, Complex phase, double noiseVariance, double share)
    {
        _count = Math.Min(_count + 1, 32);
        _mean.Add(Mirror, Complex.Conjugate(phase) / _count, keep: 1 - (1.0 / _count));
        var decay = Math.PI * template.WidthHz;
        _work.Modulate(_mean, 1, grid.Pole(0, decay));
        _work.Scale(template.Ramp);
        var spectrum = grid.Transform(_work);
        var energy = template.Model.Energy(template.Tallest);
        for (var k = 0; k < Singlet.Count; k++)
        {
            var line = template.Model.Lines[k];
            var least = Math.Max(LeastSnr.Squared() * energy * noiseVariance / _count, (share * energy).Squared() * line.Amplitude.Power());
            for (var bin = grid.Bin(line.Hz - (NearPpm * grid.MHz)); template.Has(k) && bin <= grid.Bin(line.Hz + (NearPpm * grid.MHz)); bin++)
            {
                if (spectrum[bin & (grid.BandSize - 1)].Power() > least)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
