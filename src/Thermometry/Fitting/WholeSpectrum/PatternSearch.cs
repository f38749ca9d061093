using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>Where a set of signals best explains a series.</summary>
/// <param name="ShiftHz">How far the series lies from the signals.</param>
/// <param name="DecayPerS">The broadening that was best of those tried.</param>
/// <param name="Phase">Of magnitude one.</param>
/// <param name="Explained">The weighted energy that the signals account for.</param>
/// <param name="Share">That, over all the series has.</param>
internal sealed record PatternMatch(double ShiftHz, double DecayPerS, Complex Phase, double Explained, double Share);

/// <summary>
/// Tries every shift of a whole pattern, each with its own phase and non-negative amplitudes. A shift leaves the signals'
/// overlaps as they are, and one transform for each signal gives its overlap with the data at all shifts.
/// </summary>
internal sealed class PatternSearch(Complex[][] signals, double stepS, double[] weights)
{
    private const int Sweeps = 6;

    private readonly FastFourierTransform _fft = new(2 * (int)BitOperations.RoundUpToPowerOf2((uint)weights.Length));

    public PatternMatch Find(ReadOnlySpan<Complex> series, double fromHz, double toHz, params ReadOnlySpan<double> decaysPerS)
    {
        var (size, count, total) = (_fft.Length, signals.Length, double.Epsilon);
        var (gram, overlaps, amplitudes) = (Columns.Square(count), new Complex[count], new double[count]);
        var damped = Array.ConvertAll(signals, _ => new Complex[weights.Length]);
        var spectra = Array.ConvertAll(signals, _ => new Complex[size]);
        var (roots, envelope) = (Array.ConvertAll(weights, Math.Sqrt), new double[weights.Length]);
        for (var n = 0; n < weights.Length; n++)
        {
            total += weights[n] * series[n].Power();
        }

        var best = new PatternMatch((fromHz + toHz) / 2, decaysPerS[0], 1, 0, 0);
        foreach (var decay in decaysPerS)
        {
            for (var n = 0; n < weights.Length; n++)
            {
                envelope[n] = roots[n] * Math.Exp(-decay * n * stepS);
            }

            for (var m = 0; m < count; m++)
            {
                Array.Clear(spectra[m]);
                for (var n = 0; n < weights.Length; n++)
                {
                    damped[m][n] = signals[m][n] * envelope[n];
                    spectra[m][n] = Complex.Conjugate(damped[m][n]) * series[n] * roots[n];
                }

                _fft.Forward(spectra[m]);
                for (var other = 0; other <= m; other++)
                {
                    gram[m][other] = gram[other][m] = Columns.Dot(damped[m], damped[other]);
                }

                gram[m][m] += double.Epsilon;
            }

            for (var bin = (int)Math.Ceiling(fromHz * size * stepS); bin <= toHz * size * stepS; bin++)
            {
                for (var m = 0; m < count; m++)
                {
                    overlaps[m] = spectra[m][bin & (size - 1)];
                }

                var (phase, explained) = Explain(gram, overlaps, amplitudes);
                best = explained > best.Explained ? new(bin / (size * stepS), decay, phase, explained, explained / total) : best;
            }
        }

        return best;
    }

    // Coordinate descent, from the phase of the signal that explains most by itself.
    private static (Complex Phase, double Explained) Explain(double[][] gram, Complex[] overlaps, double[] amplitudes)
    {
        var first = 0;
        for (var m = 1; m < overlaps.Length; m++)
        {
            first = overlaps[m].Power() / gram[m][m] > overlaps[first].Power() / gram[first][first] ? m : first;
        }

        Array.Clear(amplitudes);
        var sum = overlaps[first];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            var back = Complex.Conjugate(sum.Unit());
            sum = 0;
            for (var m = 0; m < overlaps.Length; m++)
            {
                var left = (overlaps[m] * back).Real - Columns.Dot(gram[m], amplitudes);
                amplitudes[m] = Math.Max(0, amplitudes[m] + (left / gram[m][m]));
                sum += amplitudes[m] * overlaps[m];
            }
        }

        var explained = 2 * sum.Magnitude;
        for (var m = 0; m < overlaps.Length; m++)
        {
            explained -= amplitudes[m] * Columns.Dot(gram[m], amplitudes);
        }

        return (sum.Unit(), explained);
    }
}
