using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Tracking;

namespace ThermoMonitor.Thermometry.Water;

/// <summary>
/// What a drifting frequency was at the moment of a water reference, judged from the transients on both sides of it.
/// A Kalman filter on level and drift, with a frozen copy of the level as a third state: a fixed-point smoother.
/// Values are in °C, 0.01 ppm each.
/// </summary>
internal sealed class Anchor
{
    private const double DriftSigmaPerS = 0.05;
    private const double WanderPerS = 0.007 * 0.007;
    private const double DriftWanderPerS = 5e-5 * 5e-5;

    // Breathing alone moves the field by this much between excitations, though noise may hide it.
    private const double LeastJitter = 0.08;

    // Drift is followed back this far to a reference; across a longer gap another scan ran, with a drift of its own.
    private const double ReachS = 15;

    private readonly Scatter _scatter = new();
    private double _level, _drift, _ll, _ld, _dd, _al, _ad;
    private double _timeS;
    private double _bias;
    private double? _waitingS;
    private double _jitterVariance;
    private bool _started;

    public bool HasValue { get; private set; }

    public double Value { get; private set; }

    /// <summary>The variance of <see cref="Value"/> as the smooth course of the field.</summary>
    public double SmoothVariance { get; private set; }

    /// <summary>That, plus the field's own jitter from one excitation to the next.</summary>
    public double Variance => SmoothVariance + _jitterVariance;

    /// <summary>The time between the reference and the nearest transient.</summary>
    public double GapS { get; private set; }

    /// <summary>Moves the anchor to the time of a new reference.</summary>
    public void Drop(double timeS)
    {
        (_waitingS, HasValue) = (_started ? null : timeS, _started);
        if (_started)
        {
            GapS = Math.Abs(timeS - _timeS);
            Freeze(Math.Clamp(timeS - _timeS, -ReachS, ReachS));
        }
    }

    public void Add(double timeS, double value, double variance)
    {
        _scatter.Add(value, variance);
        _jitterVariance = Math.Max(LeastJitter.Squared(), (_scatter.Ratio - 1) * variance);
        variance = Math.Max(variance + LeastJitter.Squared(), _scatter.Factor * variance);
        if (!_started)
        {
            (_started, _timeS, _level, _ll, _dd) = (true, timeS, value, variance, DriftSigmaPerS.Squared());
            if (_waitingS is { } referenceS)
            {
                (GapS, HasValue) = (Math.Abs(Math.IEEERemainder(timeS - referenceS, 86_400)), true);
                Freeze(Math.Abs(referenceS - timeS) <= ReachS ? referenceS - timeS : 0);
            }

            return;
        }

        Advance(Math.Max(0, timeS - _timeS));
        _timeS = timeS;
        var innovation = value - _level;
        var surprise = innovation / Math.Sqrt(_ll + variance);
        _bias += (surprise - _bias) / 4;
        if (Math.Abs(surprise) > 4 || Math.Abs(_bias) > 1.4)
        {
            // The subject moved, or the drift bent: what follows says little about the moment of the reference.
            (_ll, _dd, _bias) = (_ll + (4 * innovation.Squared()) + (4 * variance), _dd + DriftSigmaPerS.Squared(), 0);
        }

        var total = _ll + variance;
        double levelGain = _ll / total, driftGain = _ld / total, anchorGain = _al / total;
        (_level, _drift, Value) = (_level + (levelGain * innovation), _drift + (driftGain * innovation), Value + (anchorGain * innovation));
        SmoothVariance -= anchorGain * _al;
        (_ad, _al) = (_ad - (anchorGain * _ld), _al * (1 - levelGain));
        (_dd, _ld, _ll) = (_dd - (driftGain * _ld), _ld * (1 - levelGain), _ll * (1 - levelGain));
    }

    private void Freeze(double aheadS)
    {
        Value = _level + (_drift * aheadS);
        (_al, _ad) = (_ll + (aheadS * _ld), _ld + (aheadS * _dd));
        SmoothVariance = _al + (aheadS * _ad) + (WanderPerS * Math.Abs(aheadS));
    }

    private void Advance(double seconds)
    {
        _level += _drift * seconds;
        _ll += (seconds * ((2 * _ld) + (seconds * _dd))) + (WanderPerS * seconds);
        _ld += seconds * _dd;
        _dd += DriftWanderPerS * seconds;
        _al += seconds * _ad;
    }
}
