using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>Unsuppressed water in each transient. Drift cancels, and the level needs no other evidence.</summary>
internal sealed class SameFidWater(WeightedTemperature weighted) : OwnWater(weighted)
{
    public override WaterSource Source => WaterSource.SameFid;

    public override bool Suits(Measurement m) => m.IsUnsuppressed;

    public override AccuracyBudget Budget() => new();
}
