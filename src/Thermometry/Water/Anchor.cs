using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Tracking;

namespace ThermoMonitor.Thermometry.Water;

/// <summary>
/// What a frequency was at the moment of a water reference, judged from the transients on both sides of it. It weighs a steady
/// field, where every transient counts, against a drifting one, where the nearest count most. Values are in °C, 0.01 ppm each.
/// </summary>
internal sealed class Anchor
{
    // Breathing alone moves the field by this much between excitations, though noise may hide it.
    private const double LeastJitter = 0.08;

    // Drift is followed this far to a reference; across a longer gap another scan ran, with a drift of its own.
    private const double ReachS = 15;

    private readonly DriftFilter _steady = new(driftSigmaPerS: 2e-4, wanderPerRootS: 0.002);
    private readonly DriftFilter _drifting = new(driftSigmaPerS: 0.25, wanderPerRootS: 0.007);
    private readonly Scatter _scatter = new();
    private double? _lastS;
    private double? _waitingS;
    private double? _expected;
    private int _sinceDrop;
    private double _jitterVariance;

    public bool HasValue { get; private set; }

    public double Value => _drifting.Frozen + (SteadyShare * (_steady.Frozen - _drifting.Frozen));

    /// <summary>The variance of <see cref="Value"/> as the smooth course of the field.</summary>
    public double SmoothVariance => (SteadyShare * _steady.FrozenVariance)
        + ((1 - SteadyShare) * (_drifting.FrozenVariance + (SteadyShare * (_steady.Frozen - _drifting.Frozen).Squared())));

    /// <summary>That, plus the field's own jitter from one excitation to the next.</summary>
    public double Variance => SmoothVariance + _jitterVariance;

    /// <summary>The time between the reference and the nearest transient.</summary>
    public double GapS { get; private set; }

    private double SteadyShare { get; set; } = 0.5;

    /// <summary>Moves the anchor to the time of a new reference.</summary>
    /// <param name="timeS">The reference's time.</param>
    /// <param name="change">How far the anchor will have moved since the last reference, if the temperature has not.</param>
    public void Drop(double timeS, double change)
    {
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
        if (_lastS is { } lastS)
        {
            var expected = _sinceDrop < 2 ? _expected : null;
            _steady.Add(Math.Max(0, timeS - lastS), value, variance, expected);
            _drifting.Add(Math.Max(0, timeS - lastS), value, variance, expected);
            SteadyShare = 1 / (1 + Math.Exp(Math.Clamp(_drifting.Evidence - _steady.Evidence, -50, 50)));
        }
        else
        {
            _steady.Start(value, variance);
            _drifting.Start(value, variance);
            if (_waitingS is { } referenceS)
            {
                Freeze(referenceS - timeS);
            }
        }

        (_lastS, _sinceDrop) = (timeS, _sinceDrop + 1);
    }

    private void Freeze(double aheadS)
    {
        // A scan of the same exam may have begun before midnight.
        (GapS, HasValue) = (Math.Abs(Math.IEEERemainder(aheadS, 86_400)), true);
        aheadS = Math.Abs(aheadS) <= ReachS ? aheadS : 0;
        _steady.Freeze(aheadS);
        _drifting.Freeze(aheadS);
    }
}
