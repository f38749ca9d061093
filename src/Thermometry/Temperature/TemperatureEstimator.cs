using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Distribution;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;
using ThermoMonitor.Thermometry.Temperature.Water;

namespace ThermoMonitor.Thermometry.Temperature;

/// <summary>Sets the singlets against water, by the best method that the data allow.</summary>
internal sealed class TemperatureEstimator
{
    private readonly ThermometerSettings _settings;
    private readonly WaterMethod[] _methods;

    public TemperatureEstimator(
        double frequencyMHz, ThermometerSettings settings, ReferenceOffsets offsets, double? residualOffsetC,
        bool offsetMayBeHeat,
        VoxelHeat heat)
    {
        (_settings, Weighted) = (settings, new WeightedTemperature(frequencyMHz, settings, offsets));
        Level = new AbsoluteLevel(Weighted, settings.Calibration, residualOffsetC, offsetMayBeHeat);

        var sameFid = new SameFidWater(Weighted, heat);
        WithoutSinglets = new WaterWithoutSinglets(heat, sameFid, settings.ChangeSlope / frequencyMHz);

        // The best first.
        _methods =
        [
            WithoutSinglets,
            sameFid,
            new ResidualWater(Weighted, Level),
            new InterleavedWater(Weighted, Level),
            Held = new HeldWater(Weighted, Level),
        ];
    }

    public AbsoluteLevel Level { get; }

    /// <summary>The last measurement's weighted mean.</summary>
    public WeightedTemperature Weighted { get; }

    public WaterWithoutSinglets WithoutSinglets { get; }

    /// <summary>The method of last resort.</summary>
    public WaterMethod Held { get; }

    /// <summary>That of the last measurement; null if it offered no water of any kind.</summary>
    public WaterMethod? Method { get; private set; }

    /// <summary>The temperature, or null when there is no water or no calibrated singlet to measure it from.</summary>
    public TransientTemperature? Estimate(Measurement m, bool conjugate, double nowS)
    {
        Level.Verify(m);
        var method = Choose(m);
        if (method?.Source != Method?.Source)
        {
            method?.Begin();
        }

        Method = method;

        Level.Observe(m, conjugate);
        if (method is null)
        {
            // A reference may yet come.
            Level.FollowField(m);
        }

        return method?.Estimate(m, nowS);
    }

    public AccuracyBudget Budget(WaterMethod method, double temperatureC) =>
        method.Budget(SingletBudget(temperatureC), temperatureC);

    public AccuracyBudget ScanBudget(WaterMethod method, double temperatureC) =>
        method.ScanBudget(SingletBudget(temperatureC), temperatureC);

    private AccuracyBudget SingletBudget(double temperatureC) => new()
    {
        CalibrationC = _settings.Calibration.AccuracyC,
        ExtrapolationC = Accuracy.ExtrapolationC(_settings.Calibration, temperatureC),
        ReferencesC = Accuracy.ReferencesC(Weighted.References, Weighted.DisagreementC),
    };

    private WaterMethod? Choose(Measurement m)
    {
        foreach (var method in _methods)
        {
            if (_settings.WaterSource is { } forced ? method.Source == forced && method.CanUse(m) : method.Suits(m))
            {
                return method;
            }
        }

        return null;
    }
}
