using System.Numerics.Tensors;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>
/// Field or heat? Whatever the field does to water's line it does to the reference peaks too, and heat does not. This finds
/// how much of water's extra dephasing the peaks have: 0 if it is all heat, and 1 if it is all field.
/// </summary>
internal sealed class FieldShareFit(SamplingGrid grid)
{
    private const int Iterations = 2;

    // Beyond these the peaks are simply not there to be fitted.
    private const double LeastShare = -1;
    private const double MostShare = 2;

    private readonly ComplexSignal _product = grid.NewSignal();
    private readonly double[] _power = new double[grid.Count];
    private readonly double[] _decay = new double[grid.Count];

    /// <summary>For the caller to fill, as by <see cref="ShiftDistributionFit.GetDephasing"/>.</summary>
    public double[] Dephasing { get; } = new double[grid.Count];

    /// <param name="peaks">The peaks now, aligned and phased.</param>
    /// <param name="baseline">The same peaks with the shape that they had at the baseline.</param>
    /// <param name="weights">Of each point.</param>
    /// <param name="noiseVariance">That of <paramref name="peaks"/>.</param>
    /// <param name="start">A guess.</param>
    public ValueWithSigma? Fit(ComplexSignal peaks, ComplexSignal baseline, double[] weights, double noiseVariance, double start)
    {
        _product.CopyFrom(peaks);
        _product.MultiplyByConjugate(baseline);
        _product.Scale(weights);
        for (var n = 0; n < _power.Length; n++)
        {
            _power[n] = baseline[n].Power() * weights[n];
        }

        ValueWithSigma? share = null;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            TensorPrimitives.Multiply(Dephasing, share?.Value ?? start, _decay);
            TensorPrimitives.Exp(_decay, _decay);
            double own = 0, ownFirst = 0, ownSecond = 0, cross = 0, crossFirst = 0;
            for (var n = 0; n < _decay.Length; n++)
            {
                var (power, match, log) = (_power[n] * _decay[n] * _decay[n], _product.Re[n] * _decay[n], Dephasing[n]);
                (own, ownFirst, ownSecond) = (own + power, ownFirst + (power * log), ownSecond + (power * log * log));
                (cross, crossFirst) = (cross + match, crossFirst + (match * log));
            }

            // A Gauss-Newton step, with the gain free.
            var (gain, spread) = (cross / own, ownSecond - (ownFirst * ownFirst / own));
            if (!(gain > 0 && spread > 0))
            {
                return null;
            }

            var step = (crossFirst - (gain * ownFirst)) / (gain * spread);
            share =
                new(Math.Clamp((share?.Value ?? start) + step, LeastShare, MostShare), Math.Sqrt(noiseVariance / spread) / gain);
        }

        return share;
    }
}
