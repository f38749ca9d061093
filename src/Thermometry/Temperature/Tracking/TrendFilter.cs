using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// A level and its slope per second, with their variances. The slope's is infinite until there are three points.
/// </summary>
internal readonly record struct Trend(double Level, double Variance, double Slope, double SlopeVariance);

/// <summary>
/// Bayesian online change-point detection (Adams and MacKay 2007) on a piecewise linear course. Each hypothesis is a Kalman
/// filter that says "flat since then" or "ramping since then", and the estimate is their mixture. At rest the oldest flat one
/// holds nearly all the weight, so the filter averages without end; after a change a new one takes over at once.
/// A fixed number of each kind is kept, so the work is constant.
/// </summary>
internal sealed class TrendFilter
{
    private const int PerKind = 6;

    // The chance, at each sample, of each kind of change.
    private const double Hazard = 7e-4;
    private const double StepSigmaC = 5;
    private const double FastestCPerS = 0.5;

    // Bends come in four sizes, in noise SDs a sample. A small one takes long to show, so it need not be proposed as often.
    private static readonly (double Size, int Every)[] Bends = [(0.004, 32), (0.04, 8), (0.4, 2), (4, 1)];

    private readonly Hypothesis[] _all = new Hypothesis[(Bends.Length + 3) * PerKind];
    private double _timeS;
    private int _count;

    public void Clear()
    {
        Array.Clear(_all);
        _count = 0;
    }

    public void CopyFrom(TrendFilter other)
    {
        other._all.CopyTo(_all, 0);
        (_timeS, _count) = (other._timeS, other._count);
    }

    public void Add(double timeS, double value, double variance)
    {
        if (_count == 0)
        {
            _all[0] = new Hypothesis { Weight = 1, Level = value, LevelVariance = variance };
            _all[0].Note(timeS, value, variance);
            (_timeS, _count) = (timeS, 1);
            return;
        }

        var seconds = Math.Max(timeS - _timeS, 1e-3);
        Propose(seconds, variance);
        Span<double> surprise = stackalloc double[_all.Length];
        var least = double.MaxValue;
        for (var i = 0; i < _all.Length; i++)
        {
            if (_all[i].Weight > 0)
            {
                least = Math.Min(least, surprise[i] = _all[i].Update(seconds, value, variance));
                _all[i].Note(timeS, value, variance);
            }
        }

        var total = 0.0;
        for (var i = 0; i < _all.Length; i++)
        {
            total += _all[i].Weight *= _all[i].Weight > 0 && surprise[i] - least < 200 ? Math.Exp((least - surprise[i]) / 2) : 0;
        }

        foreach (ref var hypothesis in _all.AsSpan())
        {
            hypothesis.Weight = hypothesis.Weight > 1e-30 * total ? hypothesis.Weight / total : 0;
        }

        (_timeS, _count) = (timeS, _count + 1);
    }

    /// <summary>
    /// The estimate at a time at or after the last sample. The slope is that of a line through the likeliest stretch.
    /// </summary>
    public Trend At(double timeS)
    {
        var (mixture, likeliest) = (Collapse(), 0);
        for (var i = 1; i < _all.Length; i++)
        {
            likeliest = _all[i].Weight > _all[likeliest].Weight ? i : likeliest;
        }

        mixture.Advance(Math.Max(0, timeS - _timeS));
        var (level, slope, slopeVariance) = _all[likeliest].Regression(timeS);

        // A ramp too slight to be sure of makes a flat estimate lag. The plain line does not, so their gap counts as error.
        return new(mixture.Level, mixture.LevelVariance + (level - mixture.Level).Squared(), slope, slopeVariance);
    }

    private Hypothesis Collapse()
    {
        var sum = default(Hypothesis);
        foreach (ref readonly var h in _all.AsSpan())
        {
            (sum.Level, sum.Slope) = (sum.Level + (h.Weight * h.Level), sum.Slope + (h.Weight * h.Slope));
        }

        foreach (ref readonly var h in _all.AsSpan())
        {
            var (level, slope) = (h.Level - sum.Level, h.Slope - sum.Slope);
            sum.LevelVariance += h.Weight * (h.LevelVariance + (level * level));
            sum.Covariance += h.Weight * (h.Covariance + (level * slope));
            sum.SlopeVariance += h.Weight * (h.SlopeVariance + (slope * slope));
        }

        return sum;
    }

    private void Propose(double seconds, double variance)
    {
        var now = Collapse();
        var flat = now with { Slope = 0, Covariance = 0, SlopeVariance = 0 };

        // A ramp may end; a flat course that "ends" would only restart its own average.
        var ramping = Scalars.Credence(3 * Math.Sqrt(now.SlopeVariance) + 1e-12, Math.Abs(now.Slope));
        Insert(0, flat with { Weight = 20 * Hazard * ramping });
        Insert(1, flat with { Weight = Hazard, LevelVariance = now.LevelVariance + (9 * variance) });
        Insert(
            2,
            flat with
            {
                Weight = Hazard,
                LevelVariance = now.LevelVariance + Math.Max(StepSigmaC.Squared(), 100 * variance),
            });
        for (var kind = 0; kind < Bends.Length; kind++)
        {
            var (size, every) = Bends[kind];
            if ((_count - 1) % every == 0)
            {
                var bend = Math.Max(
                    size.Squared() * variance / seconds.Squared(), kind == Bends.Length - 1 ? FastestCPerS.Squared() : 0);

                // A scan may well begin on a ramp, and a course that is already changing bends more often than a flat one.
                var weight = _count == 1 ? 0.08 : Hazard * Math.Sqrt(every) * (1 + (10 * ramping));
                Insert(3 + kind, now with { Weight = weight, SlopeVariance = now.SlopeVariance + bend });
            }
        }
    }

    private void Insert(int kind, in Hypothesis hypothesis)
    {
        var weakest = kind * PerKind;
        for (var i = weakest + 1; i < (kind + 1) * PerKind; i++)
        {
            weakest = _all[i].Weight < _all[weakest].Weight ? i : weakest;
        }

        _all[weakest] = hypothesis;
    }

    private struct Hypothesis
    {
        public double Weight, Level, Slope, LevelVariance, Covariance, SlopeVariance;

        // A weighted regression on the samples since the hypothesis began, free of any prior on the slope.
        private double _total, _meanS, _meanValue, _spread, _comoment;
        private int _points;

        public void Advance(double seconds)
        {
            Level += Slope * seconds;
            LevelVariance += seconds * ((2 * Covariance) + (seconds * SlopeVariance));
            Covariance += seconds * SlopeVariance;
        }

        /// <summary>Gives the squared innovation in SDs, and puts the rest of the likelihood in the weight.</summary>
        public double Update(double seconds, double value, double variance)
        {
            Advance(seconds);
            var (innovation, inverse) = (value - Level, 1 / (LevelVariance + variance));
            var (levelGain, slopeGain) = (LevelVariance * inverse, Covariance * inverse);
            (Level, Slope) = (Level + (levelGain * innovation), Slope + (slopeGain * innovation));
            SlopeVariance = Math.Max(0, SlopeVariance - (slopeGain * Covariance));
            (Covariance, LevelVariance) = (Covariance * variance * inverse, levelGain * variance);
            Weight *= Math.Sqrt(variance * inverse);
            return innovation * innovation * inverse;
        }

        public void Note(double timeS, double value, double variance)
        {
            var (weight, lateS) = (1 / variance, timeS - _meanS);
            (_total, _points) = (_total + weight, _points + 1);
            (_meanS, _meanValue) = (_meanS + (lateS * weight / _total), _meanValue + ((value - _meanValue) * weight / _total));
            (_spread, _comoment) = (
                _spread + (weight * lateS * (timeS - _meanS)), _comoment + (weight * lateS * (value - _meanValue)));
        }

        public readonly (double Level, double Slope, double Variance) Regression(double timeS) =>
            _points >= 3 && _spread > 0
                ? (_meanValue + ((timeS - _meanS) * _comoment / _spread), _comoment / _spread, 1 / _spread)
            : (Level, Slope, SlopeVariance > 0 ? SlopeVariance : double.PositiveInfinity);
    }
}
