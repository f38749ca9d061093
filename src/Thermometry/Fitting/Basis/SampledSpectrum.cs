using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>
/// A signal known by its samples, as in a basis file. At another field its time is stretched, which keeps every chemical
/// shift and leaves the couplings wrong by the ratio of the fields.
/// </summary>
internal sealed class SampledSpectrum(string name, Complex[] fid, double ownMHz, double ownDwellS) : BasisSpectrum(name)
{
    // Interpolation is best at low frequencies, so it is done about the middle of the spectrum.
    private const double MiddlePpm = 2.6;
    private const int Stencil = 8;

    // Singlets that tell a basis's scale, frequency and own line width, best first.
    private static readonly (string Name, double Ppm, int Protons)[] Markers =
        [("Cr", 3.027, 3), ("PCr", 3.029, 3), ("NAA", 2.008, 3), ("PCh", 3.208, 9), ("GPC", 3.212, 9), ("Cho", 3.185, 9)];

    // Programs put 0 Hz at 4.65 to 4.8 ppm.
    private const double MarkerReachPpm = 0.2;

    // Seconds times MHz: long enough to part a marker from lines 0.4 ppm away.
    private const double MarkerStretch = 10;

    private Complex _scale = 1;
    private double _offsetPpm;
    private double _decayPerS;

    /// <summary>
    /// Makes a basis of FIDs from elsewhere, which differ in scale, in line width and in the shift that they call 0 Hz.
    /// </summary>
    public static BasisSet Standardize(double frequencyMHz, IReadOnlyList<SampledSpectrum> spectra)
    {
        foreach (var (name, ppm, protons) in Markers)
        {
            if (spectra.FirstOrDefault(spectrum => spectrum.Name == name)?.Singlet(ppm) is var (amplitude, foundPpm, decay))
            {
                foreach (var each in spectra)
                {
                    (each._scale, each._offsetPpm, each._decayPerS) = (protons / amplitude, ppm - foundPpm, decay);
                }

                return new(frequencyMHz, spectra);
            }
        }

        return new(frequencyMHz, spectra) { IsPerProton = false };
    }

    public override Complex[] Sample(double frequencyMHz, double dwellS, int points)
    {
        // Undoing the basis's own decay lifts its noise and rounding too, so it stops at a factor of e³.
        const double MostLift = 3;
        var (samples, stride) = (new Complex[points], dwellS * frequencyMHz / ownMHz / ownDwellS);
        var turn = 2 * Math.PI * BasisSet.Hz(MiddlePpm, ownMHz) * ownDwellS;
        var slow = Demodulated(turn, (int)Math.Min(fid.Length, (points * stride) + Stencil));
        for (var n = 0; n < points && n * stride <= slow.Length - 1; n++)
        {
            var (position, timeS) = (n * stride, n * stride * ownDwellS);
            samples[n] = _scale * Interpolate(slow, position) * Complex.FromPolarCoordinates(
                Math.Exp(Math.Min(_decayPerS * timeS, MostLift)),
                (turn * position) - (2 * Math.PI * _offsetPpm * ownMHz * timeS));
        }

        return samples;
    }

    // Lagrange's polynomial. It never uses the first sample, which some programs halve.
    private static Complex Interpolate(Complex[] values, double position)
    {
        var (first, sum) = (Math.Clamp((int)position - (Stencil / 2) + 1, 1, values.Length - Stencil), Complex.Zero);
        for (var i = 0; i < Stencil; i++)
        {
            double above = 1, below = 1;
            for (var j = 0; j < Stencil; j++)
            {
                (above, below) = i == j ? (above, below) : (above * (position - first - j), below * (i - j));
            }

            sum += values[first + i] * (above / below);
        }

        return sum;
    }

    private Complex[] Demodulated(double turn, int points)
    {
        var (values, step, phasor) = (new Complex[points], Complex.FromPolarCoordinates(1, -turn), Complex.One);
        for (var n = 0; n < points; n++, phasor *= step)
        {
            values[n] = fid[n] * phasor;
        }

        return values;
    }

    // Two overlapping windows on a damped exponential give its pole, and then its amplitude.
    private (Complex Amplitude, double Ppm, double DecayPerS)? Singlet(double nearPpm)
    {
        var length = (int)Math.Clamp(MarkerStretch / ownMHz / ownDwellS, Stencil, fid.Length / 2);
        var window = new double[length];
        for (var n = 0; n < length; n++)
        {
            window[n] = double.SinPi((double)n / length).Squared();
        }

        Complex Sum(Complex[] values, int from)
        {
            var sum = Complex.Zero;
            for (var n = 0; n < length; n++)
            {
                sum += window[n] * values[from + n];
            }

            return sum;
        }

        var (turn, tallest) = (0.0, 0.0);
        for (var ppm = nearPpm - MarkerReachPpm; ppm <= nearPpm + MarkerReachPpm; ppm += 0.02)
        {
            var tried = 2 * Math.PI * BasisSet.Hz(ppm, ownMHz) * ownDwellS;
            var height = Sum(Demodulated(tried, length), 0).Magnitude;
            (turn, tallest) = height > tallest ? (tried, height) : (turn, tallest);
        }

        var slow = Demodulated(turn, 2 * length);
        var pole = Complex.Log(Sum(slow, length / 2) / Sum(slow, 0)) / (length / 2);
        var unit = new Complex[length];
        for (var n = 0; n < length; n++)
        {
            unit[n] = Complex.Exp(pole * n);
        }

        var amplitude = Sum(slow, 0) / Sum(unit, 0);
        return tallest > 0 && Complex.IsFinite(amplitude)
            ? (amplitude, BasisSet.Ppm((turn + pole.Imaginary) / (2 * Math.PI * ownDwellS), ownMHz), -pole.Real / ownDwellS)
            : null;
    }
}
