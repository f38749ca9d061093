using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>References between suppressed transients: one temperature for each.</summary>
internal sealed class InterleavedWater(WeightedTemperature weighted, AbsoluteLevel level) : ReferenceWater(weighted, level)
{
    // A reference this many of its usual intervals old has missed its turn twice.
    private const double OverdueIntervals = 2.5;

    // The tracked value is never more uncertain than so many times the last reference alone.
    private const double MostVariances = 4;

    private readonly TrendFilter _references = new();
    private bool _isOverdue;

    public override WaterSource Source => WaterSource.Interleaved;

    public override Reason? Reservation => _isOverdue ? Reasons.Overdue : null;

    public override bool Suits(Measurement m) => Level.ReferencesInScan > 1;

    public override (double C, double Variance)? WholeScan()
    {
        if (Level.AtReference is not var (temperatureC, variance))
        {
            return null;
        }

        // The references share their transients, so together they are no better than all of those.
        var all = Level.EarlierTemperatures.With(temperatureC, variance);
        return (all.Mean, Math.Max(all.Variance, Level.Field.Variance) + SharedVariance);
    }

    public override AccuracyBudget Budget(AccuracyBudget singlets, double temperatureC) =>
        singlets with { WaterC = Level.DisagreementC, ReferenceAgeC = Level.FieldDriftC(separateScan: false) };

    public override Notice Evidence(InputWords words) => LevelWords.Interleaved;

    protected override Trend? Track(double temperatureC, double variance, double nowS)
    {
        var referenceS = Level.Reference!.TimeS;
        _isOverdue = WaterReference.AgeS(nowS - referenceS) > OverdueIntervals * Level.ReferenceIntervalS;
        _references.CopyFrom(Level.EarlierTrend);
        _references.Add(referenceS, temperatureC, Level.TrendVariance(variance));
        var trend = _references.At(Math.Min(nowS, referenceS));

        // The value is that of the last reference; what may have happened since widens its error.
        var unseen = double.IsFinite(trend.SlopeVariance) ? (trend.Slope * (nowS - referenceS)).Squared() : 0;

        // However many references there are, together they are no better than all the transients that they share.
        var variances = Math.Max(Math.Min(trend.Variance, MostVariances * variance), Level.Field.Variance);
        return trend with { Variance = variances + SharedVariance + unseen };
    }
}
