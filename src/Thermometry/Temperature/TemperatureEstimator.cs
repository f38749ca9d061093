using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature;

/// <summary>One transient's temperature. <paramref name="Trend"/> is null when it cannot show change.</summary>
internal readonly record struct Estimate(double TemperatureC, double Variance, ReferenceSet References, Trend? Trend);

/// <summary>Sets the singlets against water, from whichever source, and tracks the result.</summary>
internal sealed class TemperatureEstimator
{
    /// <summary>A nominal slope, for where any near the calibration's would do: the scale on which anchors work.</summary>
    public const double CPerPpm = 104;

    private const double DriftInPoolC = 0.4;

    private readonly double _cPerHz;
    private readonly Calibration _calibration;
    private readonly WeightedTemperature _weighted;
    private readonly ExcessScatter _scatter = new();
    private readonly TemperatureTracker _tracker = new();
    private readonly FrequencyAtReference _singlets = new();
    private readonly FrequencyAtReference _residual = new();
    private readonly TrendFilter _earlierReferences = new();
    private readonly TrendFilter _allReferences = new();
    private readonly RunningMean _residualOffsetsC = new();
    private readonly RunningMean _field = new();
    private WaterReference? _reference;
    private double? _frameHz;
    private int _sense = 1;
    private WaterSource? _source;
    private double _waterRatio;
    private double _trackedToS;
    private bool _anchorsResidual;
    private bool _carriesOffset;
    private bool _isCarried;

    public TemperatureEstimator(
        double frequencyMHz, ThermometerSettings settings, ReferenceOffsets offsets, double? residualOffsetC)
    {
        (_cPerHz, _calibration) = (CPerPpm / frequencyMHz, settings.Calibration);
        _weighted = new WeightedTemperature(frequencyMHz, settings, offsets);
        if (residualOffsetC is { } carried)
        {
            _residualOffsetsC.Add(carried, 0);
            _carriesOffset = true;
        }
    }

    /// <summary>The temperatures from own water, before <see cref="LevelShiftC"/>.</summary>
    private RunningMean OwnWater { get; } = new();

    /// <summary>The temperatures at the references before the present one.</summary>
    private RunningMean AtReferences { get; } = new();

    /// <summary>The temperature at the present reference, and its variance.</summary>
    public (double C, double Variance)? AtReference => _singlets.HasValue && _reference is not null && _frameHz is { } frameHz
        ? (
            _singlets.Value + (((_sense * _reference.Hz) - frameHz) * _weighted.CPerHz),
            _singlets.Variance + (_reference.SigmaHz * _cPerHz).Squared())
        : null;

    /// <summary>Reference less residual water, in °C, averaged over the references so far.</summary>
    public double? ResidualOffsetC => _anchorsResidual && _residual.HasValue
        ? (_residualOffsetsC.Sum + (_sense * _reference!.Hz * _cPerHz) - _residual.Value) / (_residualOffsetsC.Count + 1)
        : _residualOffsetsC.Count > 0 ? _residualOffsetsC.Mean : null;

    /// <summary>
    /// The offset for the exam's next scan; none if a reference has come that no transient has yet been set against.
    /// </summary>
    public double? OffsetToCarryC => _anchorsResidual && !_residual.HasValue ? null : ResidualOffsetC;

    public bool IsUnreferenced => _source == WaterSource.Residual && BelievedOffsetC is null;

    /// <summary>What the reference adds to a temperature from residual water.</summary>
    public double LevelShiftC => LevelShiftOf(_source);

    public double LevelShiftVariance =>
        LevelShiftC != 0 && _anchorsResidual ? _residual.Variance / (_residualOffsetsC.Count + 1) : 0;

    /// <summary>The variance that all temperatures share, and that no averaging removes.</summary>
    public double SharedVariance { get; private set; }

    /// <summary>How far the carrier was moved since the reference, which may or may not have followed a drift.</summary>
    public double CarrierChangeHz { get; set; }

    /// <summary>The last measurement's weighted mean.</summary>
    public WeightedTemperature Weighted => _weighted;

    /// <summary>Takes a new reference, or a better average of the present one.</summary>
    public void SetReference(WaterReference reference, bool replaces, bool carried)
    {
        if (!replaces && AtReference is var (temperatureC, variance))
        {
            AtReferences.Add(temperatureC, variance);
            _earlierReferences.Add(_reference!.TimeS, temperatureC, TrendVariance(variance));
        }

        if (!replaces && _anchorsResidual && _residual.HasValue)
        {
            _residualOffsetsC.Add((_sense * _reference!.Hz * _cPerHz) - _residual.Value, 0);
        }

        if (!carried && _carriesOffset)
        {
            _residualOffsetsC.Clear();
            (_carriesOffset, CarrierChangeHz) = (false, 0);
        }

        var changeC = _sense * (reference.Hz - (_reference?.Hz ?? 0)) * _cPerHz;

        // An offset that the exam has already learned stands: since its reference, the tissue may have been heated.
        (_reference, _isCarried, _anchorsResidual) = (reference, carried, !carried || _residualOffsetsC.Count == 0);
        _singlets.Drop(reference.TimeS, -changeC);
        _residual.Drop(reference.TimeS, changeC);
    }

    /// <summary>The temperature, or null when there is no water or no calibrated singlet to measure it from.</summary>
    public Estimate? Estimate(Measurement m, WaterSource? source, bool conjugate, double nowS)
    {
        if (source.IsOwn() && source != _source)
        {
            _tracker.Clear();
            OwnWater.Clear();
        }

        (_source, _sense, _waterRatio) = (source, conjugate ? -1 : 1, m.WaterRatio);
        if (m.IsIndependent && m.Water is { } own && !WaterSuppression.IsUnsuppressed(m.WaterRatio))
        {
            _residual.Add(m.TimeS, own.Hz * _cPerHz, (own.SigmaHz * _cPerHz).Squared());
        }

        return source.IsOwn() ? FromOwnWater(m, nowS) : FromReference(m, nowS);
    }

    /// <summary>The mean temperature of the scan so far, and its variance.</summary>
    public (double C, double Variance)? WholeScan(WaterSource? source)
    {
        if (source.IsOwn())
        {
            return OwnWater.Count > 0 ? (OwnWater.Mean + LevelShiftOf(source), OwnWater.Variance + SharedVariance) : null;
        }

        if (AtReference is not var (temperatureC, variance))
        {
            return null;
        }

        // Anchors share their transients, so together they are no better than all of those.
        var all = AtReferences.With(temperatureC, variance);
        return source == WaterSource.Held
            ? (temperatureC, variance + SharedVariance)
            : (all.Mean, Math.Max(all.Variance, _field.Variance) + SharedVariance);
    }

    public AccuracyBudget Budget(double temperatureC)
    {
        var usesReference = _source != WaterSource.SameFid && !IsUnreferenced;
        var gapS = _source == WaterSource.Residual ? _residual.GapS : _singlets.GapS;
        var disagreementC = _source == WaterSource.SameFid ? 0 : Accuracy.DisagreementC(ResidualOffsetC ?? 0);
        return new AccuracyBudget
        {
            CalibrationC = _calibration.AccuracyC,
            ExtrapolationC = Accuracy.ExtrapolationC(_calibration, temperatureC),
            ReferencesC = Accuracy.ReferencesC(_weighted.References, _weighted.DisagreementC),
            WaterC = IsUnreferenced ? double.Hypot(disagreementC, Accuracy.UnreferencedC(_waterRatio)) : disagreementC,
            ReferenceAgeC = usesReference
                ? double.Hypot(Accuracy.ReferenceAgeC(gapS, _source != WaterSource.Interleaved), CarrierChangeHz * _cPerHz)
                : 0,
        };
    }

    private double? BelievedOffsetC =>
        ResidualOffsetC is { } offsetC && !(_isCarried && Math.Abs(offsetC) > Accuracy.CredibleDisagreementC) ? offsetC : null;

    private double LevelShiftOf(WaterSource? source) =>
        source == WaterSource.Residual && BelievedOffsetC is { } offsetC ? offsetC * _weighted.CPerHz / _cPerHz : 0;

    // Neighbouring anchors share transients, so their errors are alike; counted as independent they would fake a trend.
    private double TrendVariance(double variance) => variance + (2 * _singlets.SmoothVariance);

    private Estimate? FromOwnWater(Measurement m, double nowS)
    {
        if (m.Water is not { } water || !_weighted.Compute(m, water.Hz))
        {
            return null;
        }

        // A faint residual changes shape with every excitation: on real scans it scatters by about 0.3 °C beyond its noise.
        var waterVariance =
            (water.SigmaHz * _weighted.CPerHz).Squared() + (m.WaterRatio < WaterSources.ResidualRatio ? 0.3.Squared() : 0);
        var variance = _weighted.Variance + waterVariance;
        if (m.IsIndependent)
        {
            _scatter.Add(_weighted.ValueC, variance);
            if (m.IsFresh)
            {
                _tracker.Untie();
            }

            var tie = waterVariance < 0.1 * _weighted.Variance ? _weighted.Phase : (RelativePhase?)null;
            _tracker.Add(_trackedToS = m.TimeS, _weighted.ValueC, variance * _scatter.Factor, tie);
            OwnWater.Add(_weighted.ValueC, variance * _scatter.Factor, m.Pooled);
        }

        var shiftC = LevelShiftC;

        // The baseline's error was larger in earlier transients, and lingers in their mean: hence the two.
        SharedVariance = LevelShiftVariance + (OwnWater.Count > 1 ? 2 * m.SharedVarianceRatio * _weighted.Variance : 0);
        variance *= _scatter.Factor;
        var trend = OwnWater.Count > 0 ? _tracker.At(nowS) : new(_weighted.ValueC, variance, 0, double.PositiveInfinity);
        if (m.Pooled > 1 && OwnWater.Count > 0)
        {
            (trend, variance) = Lagging(trend, variance, m.WaterLeadHz);
        }

        return new(
            _weighted.ValueC + shiftC,
            variance + LevelShiftVariance,
            _weighted.Describe(m, water.Hz + (shiftC / _weighted.CPerHz), waterVariance),
            trend with { Level = trend.Level + shiftC, Variance = trend.Variance + SharedVariance });
    }

    // A pool tells of the past, and the tracker has only every few of them, so extrapolating would overshoot. But water is strong
    // enough to show in the newest transient alone; beyond what drift could do, its lead on the pool is most likely heat.
    private (Trend Trend, double Variance) Lagging(Trend now, double variance, double waterLeadHz)
    {
        var leadC = waterLeadHz * _weighted.CPerHz;
        var heatC = leadC - Math.Clamp(leadC, -DriftInPoolC, DriftInPoolC);
        var then = _tracker.At(_trackedToS);
        var gap = (_weighted.ValueC + heatC - then.Level).Squared();
        if (heatC != 0 || gap > 12 * (variance + then.Variance))
        {
            var ahead = now with { Level = _weighted.ValueC + heatC, Variance = variance + (leadC / 2).Squared() };
            return (ahead, variance + leadC.Squared());
        }

        var lag = (now.Level - then.Level).Squared();
        return (now with { Level = then.Level, Variance = then.Variance + lag + (gap / 4) }, variance);
    }

    private Estimate? FromReference(Measurement m, double nowS)
    {
        // Against a fixed frequency, "temperature" is just a measure of the field, which is what the anchor follows.
        _frameHz ??= _reference is null ? m.OriginHz - (2.05 * CPerPpm / _cPerHz) : _sense * _reference.Hz;
        if (!_weighted.Compute(m, _frameHz.Value))
        {
            return null;
        }

        if (m.IsIndependent)
        {
            _singlets.Add(m.TimeS, _weighted.ValueC, _weighted.Variance);
            _field.Add(_weighted.ValueC, _weighted.Variance);
        }

        if (AtReference is not var (temperatureC, variance))
        {
            return null;
        }

        SharedVariance = Math.Min(m.SharedVarianceRatio * _weighted.Variance, variance);
        var references = _weighted.Describe(m, _frameHz.Value + ((temperatureC - _weighted.ValueC) / _weighted.CPerHz), 0);
        if (_source != WaterSource.Interleaved)
        {
            return new(temperatureC, variance, references, null);
        }

        _allReferences.CopyFrom(_earlierReferences);
        _allReferences.Add(_reference!.TimeS, temperatureC, TrendVariance(variance));
        var trend = _allReferences.At(Math.Min(nowS, _reference.TimeS));

        // The value is that of the last reference; what may have happened since widens its error.
        var unseen = double.IsFinite(trend.SlopeVariance) ? (trend.Slope * (nowS - _reference.TimeS)).Squared() : 0;
        return new(
            temperatureC,
            variance,
            references,
            trend with
            {
                Variance = Math.Max(Math.Min(trend.Variance, 4 * variance), _singlets.SmoothVariance) + unseen,
            });
    }
}
