using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>Sets a water reference against the field at its own moment, which the transients around it show.</summary>
internal abstract class ReferenceWater(WeightedTemperature weighted, AbsoluteLevel level) : WaterMethod
{
    public sealed override bool IsOwn => false;

    protected AbsoluteLevel Level => level;

    public override TransientTemperature? Estimate(Measurement m, double nowS)
    {
        if (level.FollowField(m) is not { } frameHz || level.AtReference is not var (temperatureC, variance))
        {
            return null;
        }

        SharedVariance = Math.Min(m.SharedVarianceRatio * weighted.Variance, variance);
        return new(
            temperatureC,
            variance,
            weighted.Describe(m, frameHz + ((temperatureC - weighted.ValueC) / weighted.CPerHz), 0),
            Track(temperatureC, variance, nowS),
            WaterReference.AgeS(nowS - level.Reference!.TimeS));
    }

    /// <summary>The course up to now, given the temperature at the present reference.</summary>
    protected abstract Trend? Track(double temperatureC, double variance, double nowS);
}
