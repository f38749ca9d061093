using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>A transient as gain × running average × exp(2πi shift t - extra decay t).</summary>
/// <param name="ShiftHz">The shift that is believed: the measured one, shrunk as far as it may be noise.</param>
/// <param name="MeasuredShiftHz">How far the transient seems to lie from the running average.</param>
/// <param name="Gain">Its amplitude and phase.</param>
/// <param name="ExtraDecayPerS">The broadening that is believed, likewise.</param>
/// <param name="MeasuredDecayPerS">The broadening as measured.</param>
/// <param name="SigmaPerS">The SD of that, and of the shift in radians a second.</param>
/// <param name="Snr">The gain over its SD.</param>
internal readonly record struct Alignment(
    double ShiftHz,
    double MeasuredShiftHz,
    Complex Gain,
    double ExtraDecayPerS,
    double MeasuredDecayPerS,
    double SigmaPerS,
    double Snr);

/// <summary>
/// Spectral registration (Near 2015) on the singlet band alone. Heat moves water and nothing else, so aligning on a band
/// that held water would align the heating away.
/// </summary>
internal sealed class Registration(SamplingGrid grid)
{
    private const double ReachPpm = 0.35;
    private const double NearPpm = 0.05;

    // In log-likelihood: a far match must be this much better than a near one, or noise would sometimes win.
    private const double FarPenalty = 6;

    // As shares of the line's own decay: how much its width usually varies, and the most that it can narrow or broaden.
    private const double UsualBroadening = 0.1;
    private const double MostNarrowing = 0.6;
    private const double MostBroadening = 6;

    // A shift of so many SDs is believed whole; a smaller one is expected to be at least this share of the line width.
    private const double SureShiftSds = 6;
    private const double LeastUsualShiftShare = 0.08;

    private readonly ComplexSignal _work = grid.NewSignal();

    /// <summary>
    /// Aligns a transient that is expected within about <paramref name="usualShiftHz"/> of the running average.
    /// </summary>
    public Alignment Align(
        ComplexSignal transient, ComplexSignal average, double[] weights, double widthHz, double usualShiftHz,
        double noiseVariance)
    {
        var decay = Math.PI * widthHz;
        var shiftHz = CoarseShiftHz(transient, average, weights, noiseVariance);
        Span<Complex> own = stackalloc Complex[5];
        Span<Complex> cross = stackalloc Complex[5];
        var (extra, result) = (0.0, default(Alignment));
        for (var iteration = 0; iteration < 8; iteration++)
        {
            _work.Modulate(average, 1, grid.Pole(shiftHz, extra));
            ComplexSignal.Moments(_work, _work, weights, grid.Times, own);
            ComplexSignal.Moments(_work, transient, weights, grid.Times, cross);
            var (gain, centreS) = (cross[0] / own[0].Real, own[1].Real / own[0].Real);
            var spread = own[2].Real - (own[1].Real * centreS);
            var step = (cross[1] - (cross[0] * centreS)) / (spread * gain);
            if (!Complex.IsFinite(step))
            {
                break;
            }

            var sigma = Math.Sqrt(noiseVariance / (spread * gain.Power()));
            var measured = extra - step.Real;
            result = new(shiftHz, shiftHz, gain, extra, measured, sigma, Math.Sqrt(gain.Power() * own[0].Real / noiseVariance));
            var believed = Math.Clamp(
                measured * Scalars.Credence(sigma, UsualBroadening * decay), -MostNarrowing * decay, MostBroadening * decay);
            if (Math.Abs(step.Imaginary) + Math.Abs(believed - extra) < 0.01 * decay)
            {
                break;
            }

            shiftHz += Math.Clamp(step.Imaginary, -decay, decay) / (2 * Math.PI);
            extra = believed;
        }

        // Near the noise the best match has wild tails. The fit that follows is linear, and has none, so it is better started
        // between that match and where the transient was expected. It finds the rest of a true shift by itself.
        var sigmaHz = result.SigmaPerS / (2 * Math.PI);
        if (!(Math.Abs(result.ShiftHz) < SureShiftSds * sigmaHz))
        {
            return result;
        }

        shiftHz = result.ShiftHz * Scalars.Credence(sigmaHz, Math.Max(usualShiftHz, LeastUsualShiftShare * widthHz));
        _work.Modulate(average, 1, grid.Pole(shiftHz, result.ExtraDecayPerS));
        ComplexSignal.Moments(_work, transient, weights, grid.Times, cross);
        return result with { ShiftHz = shiftHz, Gain = cross[0].Unit() * result.Gain.Magnitude };
    }

    private double CoarseShiftHz(ComplexSignal transient, ComplexSignal average, double[] weights, double noiseVariance)
    {
        _work.CopyFrom(transient);
        _work.MultiplyByConjugate(average);
        _work.Scale(weights);
        var penalty = 2 * FarPenalty * noiseVariance * average.Energy(weights);
        var correlation = grid.Transform(_work);
        var (reach, near) = (grid.Bin(ReachPpm * grid.MHz), grid.Bin(NearPpm * grid.MHz));
        var (best, highest) = (0, double.MinValue);
        for (var bin = -reach; bin <= reach; bin++)
        {
            var score = correlation[bin & (grid.BandSize - 1)].Power() - (Math.Abs(bin) > near ? penalty : 0);
            (best, highest) = score > highest ? (bin, score) : (best, highest);
        }

        return best * grid.BinHz;
    }
}
