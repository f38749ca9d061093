using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// The field when it was last seen, as the temperature that water at the carrier would have had. Exams store it.
/// </summary>
/// <param name="TimeS">When, on the scanner's clock.</param>
/// <param name="LevelC">Its value.</param>
/// <param name="Variance">The random error of that.</param>
/// <param name="DriftCPerS">How fast it was moving.</param>
/// <param name="WatchedS">For how long that drift had been watched.</param>
internal readonly record struct KnownField(double TimeS, double LevelC, double Variance, double DriftCPerS, double WatchedS)
{
    // Dong cites up to 3 °C of drift in 13 minutes; and a drift that was seen may as well stop as go on.
    private const double UnseenDriftCPerS = 3.0 / (13 * 60);
    private const double DriftChangeShare = 0.5;

    /// <summary>The likeliest level later on, and its error by drift, which goes on for no longer than it was watched.</summary>
    public (double LevelC, double DriftC) At(double timeS)
    {
        var ageS = WaterReference.AgeS(timeS - TimeS);
        return (LevelC + (DriftCPerS * Math.Min(ageS, WatchedS)),
            ageS * double.Hypot(UnseenDriftCPerS, DriftChangeShare * DriftCPerS));
    }
}

/// <summary>Keeps a line through the recent field, for when the reference peaks are lost.</summary>
internal sealed class FieldForecast(KnownField? carried)
{
    // In seconds. Drift is steady for a minute or two.
    private const double MemoryS = 60;

    // Breathing moves the field by this much; beyond the second, the subject has moved and the past is no guide.
    private const double JitterC = 0.1;
    private const double JumpC = 2;
    private const double JumpSds = 5;

    private double _weight, _meanS, _meanC, _spread, _comoment, _firstS;

    public KnownField? Known { get; private set; } = carried;

    /// <summary>Starts from a level that was given, not measured.</summary>
    public void Assume(double timeS, double levelC) => (Known, _weight) = (new(timeS, levelC, 0, 0, 0), 0);

    public void Add(double timeS, double levelC, double variance)
    {
        variance += JitterC.Squared();
        var follows = _weight > 0 && Math.Abs(levelC - Known!.Value.At(timeS).LevelC) < JumpC + (JumpSds * Math.Sqrt(variance));
        var kept = follows ? Math.Exp((Known!.Value.TimeS - timeS) / MemoryS) : 0;
        (_weight, _firstS) = ((_weight * kept) + (1 / variance), follows ? _firstS : timeS);

        var (lateS, share) = (timeS - _meanS, 1 / variance / _weight);
        (_meanS, _meanC) = (_meanS + (share * lateS), _meanC + (share * (levelC - _meanC)));
        _spread = (_spread * kept) + (follows ? lateS * (timeS - _meanS) / variance : 0);
        _comoment = (_comoment * kept) + (follows ? lateS * (levelC - _meanC) / variance : 0);

        // A slope is believed as far as it stands out of its error.
        var slope = _spread > 0 ? _comoment / _spread : 0;
        slope *= slope == 0 ? 0 : Scalars.Credence(2 / Math.Sqrt(_spread), slope);
        var leverS = timeS - _meanS;
        var levelVariance = (1 / _weight) + (_spread > 0 ? leverS.Squared() / _spread : 0);
        Known = new(timeS, _meanC + (slope * leverS), levelVariance, slope, Math.Min(timeS - _firstS, 2 * MemoryS));
    }
}
