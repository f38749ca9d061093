using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Distribution;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>
/// Unsuppressed water in each transient. Drift cancels, the level needs no other evidence, and water's shape shows the
/// temperatures inside the voxel.
/// </summary>
internal sealed class SameFidWater(WeightedTemperature weighted, VoxelHeat heat) : OwnWater(weighted)
{
    public override WaterSource Source => WaterSource.SameFid;

    public override Reason? Reservation => heat switch
    {
        { MeanC: null } => null,
        { IsGuessed: true } => Reasons.Uneven,
        { MeanErrorC: > Accuracy.GraveC } => Reasons.Blurred,
        _ => null,
    };

    public override bool Suits(Measurement m) => m is { IsUnsuppressed: true, LacksSinglets: false };

    public override TransientTemperature? Estimate(Measurement m, double nowS) =>
        base.Estimate(m, nowS) is { Trend: { } trend } found
        ? found with { Distribution = heat.About(trend.Level, trend.Variance) }
        : null;

    public override AccuracyBudget Budget(AccuracyBudget singlets, double temperatureC) =>
        singlets with { WaterC = heat.MeanErrorC };

    public override Notice Evidence(InputWords words) => LevelWords.SameFid;

    protected override WaterLine Locate(Measurement m, WaterLine water)
    {
        var (lineC, cPerHz) = (Weighted.ValueC, Weighted.CPerHz);
        if (m is { IsIndependent: true, Spread: not null })
        {
            heat.Field.Add(m.TimeS, lineC - (cPerHz * water.Hz), Weighted.Variance);
        }

        // The spread is the newest transient's, even where the singlets are a pool's.
        var leadC = m.Spread?.IsSpread == true ? m.WaterLeadHz * cPerHz : 0;
        var signalMeanC = lineC + (cPerHz * (m.Spread?.MeanHz - water.Hz ?? 0));
        var shiftHz = (heat.Add(m.Spread, lineC + leadC, signalMeanC, Math.Sqrt(Weighted.Variance)) - lineC) / cPerHz;
        if (m.Spread?.IsSpread == true)
        {
            Weighted.MoveWater(shiftHz);
            (m.Water, m.WaterLeadHz) = (water with { Hz = water.Hz + shiftHz }, 0);
        }

        return m.Water!.Value;
    }
}
