using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>One transient's temperature.</summary>
/// <param name="TemperatureC">Its value.</param>
/// <param name="Variance">Its random error.</param>
/// <param name="References">Each singlet's own result.</param>
/// <param name="Trend">The tracked course; null when the water cannot show change.</param>
/// <param name="WaterAgeS">How old the water behind it is.</param>
internal readonly record struct TransientTemperature(
    double TemperatureC, double Variance, ReferenceSet References, Trend? Trend, double WaterAgeS = 0)
{
    public TemperatureDistribution? Distribution { get; init; }

    /// <inheritdoc cref="Reading.WorstCaseC"/>
    public double? WorstCaseC { get; init; }
}

/// <summary>A way to get water's frequency. <see cref="TemperatureEstimator"/> lists them all.</summary>
internal abstract class WaterMethod
{
    /// <summary>What readings call it.</summary>
    public abstract WaterSource Source { get; }

    /// <summary>Whether each transient carries its own water.</summary>
    public abstract bool IsOwn { get; }

    /// <summary>The variance that all its temperatures share, and that no averaging removes.</summary>
    public double SharedVariance { get; protected set; }

    /// <summary>Why its temperatures are no better than degraded, if they are not.</summary>
    public virtual Reason? Reservation => null;

    /// <summary>Whether the data offer this kind of water.</summary>
    public abstract bool Suits(Measurement m);

    /// <summary>Whether it can work on this measurement at all, if the user insists on its source.</summary>
    public virtual bool CanUse(Measurement m) => !m.LacksSinglets;

    /// <summary>Called when it takes over from another source.</summary>
    public virtual void Begin()
    {
    }

    /// <summary>The temperature, or null when there is no water or no calibrated singlet to measure it from.</summary>
    public abstract TransientTemperature? Estimate(Measurement m, double nowS);

    /// <summary>The mean temperature of the scan so far, and its variance.</summary>
    public abstract (double C, double Variance)? WholeScan();

    /// <summary>The systematic error, given the parts that come from the calibration and the singlets.</summary>
    public abstract AccuracyBudget Budget(AccuracyBudget singlets, double temperatureC);

    /// <summary>The same for the whole scan, which may rest on evidence that its readings lacked.</summary>
    public virtual AccuracyBudget ScanBudget(AccuracyBudget singlets, double temperatureC) => Budget(singlets, temperatureC);

    /// <summary>What the level rests on, and what would improve it.</summary>
    public abstract Notice Evidence(InputWords words);
}
