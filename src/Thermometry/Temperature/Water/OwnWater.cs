using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Singlets;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>Sets each transient's singlets against the water in that same transient, and tracks the result.</summary>
internal abstract class OwnWater(WeightedTemperature weighted) : WaterMethod
{
    // A faint residual changes shape with every excitation: on real scans it scatters by this much beyond its noise.
    private const double FaintWaterJitterC = 0.3;

    // Water with under this share of the singlets' variance has a phase good enough to tie theirs to.
    private const double TieVarianceShare = 0.1;

    // The most by which drift alone moves water within one pool.
    private const double DriftInPoolC = 0.4;

    // A pool this many variances (3.5 SDs) from the tracker shows a change that the tracker has yet to see.
    private const double SurpriseVariances = 12;

    private readonly ExcessScatter _scatter = new();
    private readonly TemperatureTracker _tracker = new();
    private readonly RunningMean _unshiftedC = new();
    private double? _trackedToS;

    public sealed override bool IsOwn => true;

    /// <summary>What a water reference adds to the temperature from this water, and the variance of that.</summary>
    public virtual (double C, double Variance) LevelShift => default;

    /// <summary>The same for a reading, which cannot use a reference whose moment has not come.</summary>
    protected virtual (double C, double Variance) LiveShift => LevelShift;

    protected WeightedTemperature Weighted => weighted;

    public override void Begin()
    {
        _tracker.Clear();
        _trackedToS = null;
        _unshiftedC.Clear();
    }

    public override TransientTemperature? Estimate(Measurement m, double nowS)
    {
        if (m.Water is not { } water || !weighted.Compute(m, water.Hz))
        {
            return null;
        }

        water = Locate(m, water);
        var waterVariance = (water.SigmaHz * weighted.CPerHz).Squared()
            + (m.WaterRatio < WaterSuppression.ResidualRatio ? FaintWaterJitterC.Squared() : 0);
        var variance = weighted.Variance + waterVariance;
        if (m.IsIndependent)
        {
            var canTie = waterVariance < TieVarianceShare * weighted.Variance && m.Spread?.IsSpread != true;
            Track(m, variance, canTie ? weighted.Phase : null);
        }

        // The baseline's error was larger in earlier transients, and lingers in their mean: hence the two.
        var (shiftC, shiftVariance) = LiveShift;
        SharedVariance = shiftVariance + (_unshiftedC.Count > 1 ? 2 * m.SharedVarianceRatio * weighted.Variance : 0);
        variance *= _scatter.Factor;
        var trend = _trackedToS is not null ? _tracker.At(nowS) : new(weighted.ValueC, variance, 0, double.PositiveInfinity);
        if (m.Pooled > 1 && _trackedToS is not null)
        {
            (trend, variance) = Lagging(trend, variance, m.WaterLeadHz);
        }

        return new(
            weighted.ValueC + shiftC,
            variance + shiftVariance,
            weighted.Describe(m, water.Hz + (shiftC / weighted.CPerHz), waterVariance),
            trend with { Level = trend.Level + shiftC, Variance = trend.Variance + SharedVariance });
    }

    public override (double C, double Variance)? WholeScan() =>
        _unshiftedC.Count > 0 ? (_unshiftedC.Mean + LevelShift.C, _unshiftedC.Variance + SharedVariance) : null;

    /// <summary>Counts a temperature that was found without the singlets in the scan's mean.</summary>
    public void Include(double temperatureC, double variance) => _unshiftedC.Add(temperatureC, variance);

    /// <summary>The water that stands for the voxel, to which it has moved <see cref="Weighted"/>.</summary>
    protected virtual WaterLine Locate(Measurement m, WaterLine water) => water;

    private void Track(Measurement m, double variance, RelativePhase? tie)
    {
        _scatter.Add(weighted.ValueC, variance);
        if (m.IsFresh)
        {
            _tracker.Untie();
        }

        _trackedToS = m.TimeS;
        _tracker.Add(m.TimeS, weighted.ValueC, variance * _scatter.Factor, tie);
        _unshiftedC.Add(weighted.ValueC, variance * _scatter.Factor, m.Pooled);
    }

    // A pool tells of the past, and the tracker has only every few of them, so extrapolating would overshoot. But water is strong
    // enough to show in the newest transient alone; beyond what drift could do, its lead on the pool is most likely heat.
    private (Trend Trend, double Variance) Lagging(Trend now, double variance, double waterLeadHz)
    {
        var leadC = waterLeadHz * weighted.CPerHz;
        var heatC = leadC - Math.Clamp(leadC, -DriftInPoolC, DriftInPoolC);
        var then = _tracker.At(_trackedToS!.Value);
        var gap = (weighted.ValueC + heatC - then.Level).Squared();
        if (heatC != 0 || gap > SurpriseVariances * (variance + then.Variance))
        {
            var ahead = now with { Level = weighted.ValueC + heatC, Variance = variance + (leadC / 2).Squared() };
            return (ahead, variance + leadC.Squared());
        }

        var lag = (now.Level - then.Level).Squared();
        return (now with { Level = then.Level, Variance = then.Variance + lag + (gap / 4) }, variance);
    }
}
