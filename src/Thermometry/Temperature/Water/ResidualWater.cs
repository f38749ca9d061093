using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>Partly suppressed water. It shows change well, but suppression bends it, so its level is a reference's.</summary>
internal sealed class ResidualWater(WeightedTemperature weighted, AbsoluteLevel level) : OwnWater(weighted)
{
    // Water over the tallest singlet. Below this it is no guide even with nothing else to go on.
    private const double FaintestRatio = 0.3;

    private double _waterRatio;

    public override WaterSource Source => WaterSource.Residual;

    public override Reason? Reservation => level.BelievedOffsetC is null ? Reasons.Unreferenced : null;

    public override (double C, double Variance) LevelShift => level.BelievedOffsetC is { } offsetC and not 0
        ? (offsetC * Weighted.CPerHz / Weighted.NominalCPerHz, level.OffsetVariance)
        : default;

    public override bool Suits(Measurement m) =>
        m.WaterRatio >= (level.Reference is null ? FaintestRatio : WaterSuppression.ResidualRatio);

    public override TransientTemperature? Estimate(Measurement m, double nowS)
    {
        _waterRatio = m.WaterRatio;
        return base.Estimate(m, nowS);
    }

    public override AccuracyBudget Budget(AccuracyBudget singlets, double temperatureC) => level.BelievedOffsetC is null
        ? singlets with { WaterC = double.Hypot(level.DisagreementC, Accuracy.UnreferencedC(_waterRatio)) }
        : singlets with { WaterC = level.DisagreementC, ReferenceAgeC = level.ResidualDriftC() };
}
