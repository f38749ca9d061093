using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// What a frequency was at the moment of a water reference, judged from the transients on both sides of it. It weighs a steady
/// field, where every transient counts, against a drifting one, where the nearest count most. Values are in °C, 0.01 ppm each.
/// </summary>
internal sealed class FrequencyAtReference
{
    // Breathing alone moves the field by this much between excitations, though noise may hide it.
    private const double LeastJitter = 0.08;

    /// <summary>Drift is followed this far to a reference; across a longer gap another scan ran, with its own drift.</summary>
    public const double ReachS = 15;

    // Steady; drifting by up to a few hertz a minute, as after heavy use of the gradients; and, rarely, far faster.
    private static readonly double[] Priors = [0.5, 0.49, 0.01];

    private readonly DriftFilter[] _filters = [new(2e-4, 0.002), new(0.05, 0.007), new(0.4, 0.007)];
    private readonly double[] _shares = new double[Priors.Length];
    private readonly ExcessScatter _scatter = new();
    private double? _lastS;
    private double? _waitingS;
    private double? _expected;
    private bool _isAhead;
    private int _sinceDrop;
    private double _jitterVariance;

    public bool HasValue { get; private set; }

    public double Value { get; private set; }

    /// <summary>The variance of <see cref="Value"/> as the smooth course of the field.</summary>
    public double SmoothVariance { get; private set; }

    /// <summary>That, plus the field's own jitter from one excitation to the next.</summary>
    public double Variance => SmoothVariance + _jitterVariance;

    /// <summary>The time between the reference and the nearest transient.</summary>
    public double GapS { get; private set; }

    /// <summary>Moves the anchor to the time of a new reference.</summary>
    /// <param name="timeS">The reference's time.</param>
    /// <param name="change">How far the anchor will have moved since the last reference, if the temperature has not.</param>
    /// <param name="isAhead">True if the transients up to that time are still to come.</param>
    public void Drop(double timeS, double change, bool isAhead)
    {
        _isAhead = isAhead;
        _expected = HasValue ? (_sinceDrop == 0 ? _expected ?? Value : Value) + change : null;
        (_waitingS, _sinceDrop) = (timeS, 0);
        if (_lastS is { } lastS)
        {
            Freeze(timeS - lastS);
        }
    }

    public void Add(double timeS, double value, double variance)
    {
        _scatter.Add(value, variance);
        _jitterVariance = Math.Max(LeastJitter.Squared(), (_scatter.Ratio - 1) * variance * (_scatter.Factor > 1 ? 1 : 0.25));
        variance = Math.Max(variance + LeastJitter.Squared(), _scatter.Factor * variance);
        foreach (var filter in _filters)
        {
            if (_lastS is { } lastS)
            {
                filter.Add(Math.Max(0, timeS - lastS), value, variance, _sinceDrop < 2 ? _expected : null);
            }
            else
            {
                filter.Start(value, variance);
            }
        }

        if (_waitingS is { } referenceS && (_lastS is null || (_isAhead && timeS <= referenceS)))
        {
            Freeze(referenceS - timeS);
        }

        Mix();
        (_lastS, _sinceDrop) = (timeS, _sinceDrop + 1);
    }

    private void Freeze(double aheadS)
    {
        (GapS, HasValue) = (WaterReference.AgeS(aheadS), true);
        foreach (var filter in _filters)
        {
            filter.Freeze(Math.Abs(aheadS) <= ReachS ? aheadS : 0);
        }

        Mix();
    }

    private void Mix()
    {
        double best = _filters.Max(filter => filter.Evidence), total = 0, value = 0, variance = 0;
        for (var i = 0; i < _filters.Length; i++)
        {
            total += _shares[i] = Priors[i] * Math.Exp(_filters[i].Evidence - best);
            value += _shares[i] * _filters[i].Frozen;
        }

        for (var i = 0; i < _filters.Length; i++)
        {
            variance += _shares[i] * (_filters[i].FrozenVariance + (_filters[i].Frozen - (value / total)).Squared());
        }

        (Value, SmoothVariance) = (value / total, variance / total);
    }
}
