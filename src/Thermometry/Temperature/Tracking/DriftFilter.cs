using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// A Kalman filter on a frequency and its drift, with a frozen copy of the frequency as a third state, which later samples
/// go on improving: a fixed-point smoother. Values are in °C, 0.01 ppm each.
/// </summary>
/// <param name="driftSigmaPerS">The drift expected.</param>
/// <param name="wanderPerRootS">The random walk expected on top of it.</param>
internal sealed class DriftFilter(double driftSigmaPerS, double wanderPerRootS)
{
    private const double EvidenceMemory = 200;

    // In SDs: one wild sample is passed over, while two running, or one leap, or a lasting bias show that the field has moved.
    private const double WildSds = 3.5;
    private const double LeapSds = 7;
    private const double LastingBiasSds = 1.8;

    // Covariances of level (l), drift (d) and the frozen level (f).
    private double _level, _drift, _ll, _ld, _dd, _fl, _fd;
    private double _bias;
    private bool _wild;

    public double Frozen { get; private set; }

    public double FrozenVariance { get; private set; }

    /// <summary>The log-likelihood of the recent samples.</summary>
    public double Evidence { get; private set; }

    public void Start(double value, double variance) => (_level, _ll, _dd) = (value, variance, driftSigmaPerS.Squared());

    /// <summary>Freezes the level as it is this long after the last sample.</summary>
    public void Freeze(double aheadS)
    {
        Frozen = _level + (_drift * aheadS);
        (_fl, _fd) = (_ll + (aheadS * _ld), _ld + (aheadS * _dd));
        FrozenVariance = _fl + (aheadS * _fd) + (wanderPerRootS.Squared() * Math.Abs(aheadS));
    }

    /// <summary>
    /// Takes a sample. <paramref name="expected"/> is the frozen level that would leave the temperature unchanged.
    /// </summary>
    public void Add(double seconds, double value, double variance, double? expected)
    {
        Advance(seconds);
        var innovation = value - _level;
        var surprise = innovation / Math.Sqrt(_ll + variance);
        Evidence -= (Evidence / EvidenceMemory) + ((Math.Min(surprise.Squared(), 16) + Math.Log(_ll + variance)) / 2);
        _bias += (Math.Clamp(surprise, -3, 3) - _bias) / 4;
        var wild = Math.Abs(surprise) > WildSds;
        if (Math.Abs(surprise) > LeapSds || (wild && _wild) || Math.Abs(_bias) > LastingBiasSds)
        {
            // The subject moved, or the drift bent: what follows says little about the frozen moment...
            (_ll, _dd) = (_ll + (4 * innovation.Squared()) + (4 * variance), _dd + driftSigmaPerS.Squared());
            (_bias, _wild, Evidence) = (0, false, Evidence - 3);

            // ...unless the move came before it, which a temperature that would otherwise leap gives away.
            if (wild && expected is { } likely && Math.Abs(value - likely) < Math.Abs(Frozen - likely))
            {
                Freeze(0);
            }
        }
        else if (_wild = wild)
        {
            return;
        }

        var total = _ll + variance;
        double levelGain = _ll / total, driftGain = _ld / total, frozenGain = _fl / total;
        (_level, _drift) = (_level + (levelGain * innovation), _drift + (driftGain * innovation));
        (Frozen, FrozenVariance) = (Frozen + (frozenGain * innovation), FrozenVariance - (frozenGain * _fl));
        (_fd, _fl) = (_fd - (frozenGain * _ld), _fl * (1 - levelGain));
        (_dd, _ld, _ll) = (_dd - (driftGain * _ld), _ld * (1 - levelGain), _ll * (1 - levelGain));
    }

    private void Advance(double seconds)
    {
        _level += _drift * seconds;
        _ll += (seconds * ((2 * _ld) + (seconds * _dd))) + (wanderPerRootS.Squared() * seconds);
        _ld += seconds * _dd;
        _dd += (driftSigmaPerS / 1000).Squared() * seconds;
        _fl += seconds * _fd;
    }
}
