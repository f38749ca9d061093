using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>
/// The brain's protons downfield of water, whose mirror images would pass for sidebands. Unlike those, each has its place,
/// is nearly in phase with the singlets, and is no larger than one proton of its molecule.
/// </summary>
internal sealed class Amides(SamplingGrid grid)
{
    private const int Sweeps = 3;

    // The tangent of the most by which pulses turn them, so far from the carrier.
    private const double MostQuadrature = 0.6;

    // Shifts from Govindaraju 2000, each with the most that it can be over creatine's concentration.
    private static readonly (double Ppm, double Most)[] Protons =
    [
        (6.816, 3), (7.529, 3), // Glutamine
        (6.581, 0.7), (7.296, 0.7), (6.649, 1), // Phosphocreatine and creatine
        (7.154, 0.6), // Glutathione
    ];

    private readonly ComplexSignal _envelope = grid.NewSignal();
    private readonly ComplexSignal[] _lines = Array.ConvertAll(Protons, _ => grid.NewSignal());

    /// <param name="mirror">The singlets' band, mirrored in water.</param>
    /// <param name="waterHz">Where water lies in that series.</param>
    /// <param name="average">For the scale and the lineshape.</param>
    public void RemoveFrom(ComplexSignal mirror, double waterHz, AveragedSinglets average)
    {
        if (average.Peaks.IndexOf(Metabolite.Cr) is not (>= 0 and var cr))
        {
            return;
        }

        var (line, ppm) = (average.Model.Lines[average.Tallest], average.Peaks[average.Tallest].Ppm);
        var proton = line.Amplitude.Unit() * average.Model.Lines[cr].Amplitude.Magnitude / BrainPattern.Protons(Metabolite.Cr);
        grid.FillGaussian(average.Model.Gaussian, _envelope);
        for (var k = 0; k < Protons.Length; k++)
        {
            var hz = (2 * waterHz) - line.Hz - ((ppm - Protons[k].Ppm) * grid.MHz);
            _lines[k].Modulate(_envelope, proton, grid.Pole(hz, line.DecayPerS));
        }

        var energy = _lines[0].Energy(average.Ramp) + double.Epsilon;
        Span<Complex> taken = stackalloc Complex[Protons.Length];
        Span<Complex> moments = stackalloc Complex[5];
        for (var step = 0; step < Sweeps * Protons.Length; step++)
        {
            var k = step % Protons.Length;
            ComplexSignal.Moments(_lines[k], mirror, average.Ramp, grid.Times, moments);
            var wanted = taken[k] + (moments[0] / energy);
            var size = Math.Clamp(wanted.Real, 0, Protons[k].Most);
            var amount = new Complex(size, Math.Clamp(wanted.Imaginary, -MostQuadrature * size, MostQuadrature * size));
            mirror.Add(_lines[k], taken[k] - amount);
            taken[k] = amount;
        }
    }
}
