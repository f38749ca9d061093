using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Spectra.Heat;
using ThermoMonitor.Thermometry.Temperature.Distribution;
using ThermoMonitor.Thermometry.Temperature.Tracking;
using ThermoMonitor.Thermometry.Temperature.Water;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>What an exam keeps of its voxel's heating. Members may be added, never renamed.</summary>
/// <param name="Baseline">The signals before it.</param>
/// <param name="BaselineC">The temperature then.</param>
/// <param name="GivenFieldC">The field then, if that temperature was given and not measured.</param>
/// <param name="Field">The field when it was last seen.</param>
internal sealed record HeatRecord(WaterBaseline Baseline, double? BaselineC, double? GivenFieldC, KnownField? Field)
{
    /// <summary>
    /// The field against another scan's carrier; it is stored against the baseline's. Drift does not outlast a scan.
    /// </summary>
    public KnownField? FieldIn(ScanInfo scan, ThermometerSettings settings) => Field is { } field
        ? field with
        {
            LevelC = field.LevelC - (1e6 * ((Baseline.FrequencyMHz / scan.FrequencyMHz) - 1) * settings.ChangeSlope),
            WatchedS = 0
        }
        : null;
}

/// <summary>
/// Sets each unsuppressed transient against the voxel's baseline, before and after its singlets are measured, and stands in
/// for them when heat has destroyed them or the tissue has none.
/// </summary>
internal sealed class HeatFollower
{
    // A scan's first transients have not reached their steady state, so the baseline is taken anew from each.
    private const int SettlingTransients = 3;

    // Water that outlasts its baseline by this share shows that the baseline had a worse shim, or heat.
    private const double ClearNarrowing = 0.05;

    // Singlets with less than this share left are those of the voxel's cool rim, and too faint to give the field.
    private const double FadedShare = 0.3;

    // Below this, singlets that are lost are a fault and not the heat's doing.
    private const double HotC = 45;

    // Singlets with this SNR are there, so a transient that was rejected for their sake has truly moved.
    private const double ClearSnr = 9;

    // The baseline is checked for unevenness against so many transients' singlets.
    private const int CheckedTransients = 32;

    private readonly ScanInfo _scan;
    private readonly ThermometerSettings _settings;
    private readonly WaterProfiler _profiler;
    private readonly WaterWithoutSinglets _withoutSinglets;
    private readonly VoxelHeat _heat;
    private readonly Measurement _waterAlone;
    private readonly UnevenStart _start = new();
    private SingletShapeFit? _shapeFit;
    private FatFollower? _fat;
    private double? _fatHz;
    private SignalLevel _level;
    private int _settling;
    private int _checks;
    private double _hottestC;
    private bool _takesTemperature;

    public HeatFollower(
        ScanInfo scan, ThermometerSettings settings, HeatRecord? carried, VoxelHeat heat, WaterWithoutSinglets method)
    {
        (_scan, _settings, _heat, _withoutSinglets) = (scan, settings, heat, method);
        _profiler = new WaterProfiler(scan, carried?.Baseline);
        _waterAlone = new(settings.Peaks.Count) { LacksSinglets = true, Pooled = 1, IsIndependent = true };
        (_settling, method.GivenFieldC) = (carried is null ? SettlingTransients : 0, carried?.GivenFieldC);
    }

    /// <summary>Whether a temperature can be had from the last FID's water alone.</summary>
    private bool CanStandIn => _profiler.HasFitted && _heat.Field.Known is not null
        && (_withoutSinglets.GivenFieldC is not null || _settings.BaselineC is not null || _heat.IsGuessed || _hottestC > HotC);

    /// <summary>Takes a transient before its singlets are measured, and tells the analyzer what it should know.</summary>
    public void Observe(ReadOnlySpan<float> fid, SignalLevel level, TransientAnalyzer analyzer)
    {
        _level = level;
        if (_settings.WaterSource is null or WaterSource.SameFid)
        {
            _profiler.Observe(fid, analyzer.DwellS, level, analyzer);
        }

        var spread = _profiler.HasFitted ? _profiler.Distribution : null;
        if (spread is not null && _heat.Field.Known is { } field)
        {
            _hottestC = Math.Max(_hottestC, field.LevelC + (_settings.ChangeSlope / _scan.FrequencyMHz * spread.MeanHz));
        }

        // Water's own phase is the best correction for a bad shim, but would hide heat.
        var isField = _heat.Share.IsMostlyField && _heat.IsAtBaseline;
        analyzer.Hint = new(
            _profiler.Baseline is not null,
            spread?.IsSpread == true && !isField ? _profiler.Baseline!.Line : null,
            spread?.Amplitude * _profiler.Baseline?.Line.Size,
            CanStandIn);
    }

    /// <summary>What to make the transient's reading of: its singlets and water, its water alone, or nothing.</summary>
    /// <param name="analyzer">Has just tried to measure the singlets.</param>
    /// <param name="fault">Why it could not.</param>
    /// <param name="timeS">The transient's time.</param>
    /// <param name="knownTop">The echo top, if the user or the header gave it.</param>
    public Measurement? Complete(TransientAnalyzer analyzer, Reason? fault, double timeS, int? knownTop)
    {
        if (_settings.WaterSource is not (null or WaterSource.SameFid))
        {
            return fault is null ? analyzer.Measurement : null;
        }

        if (fault is null && !HaveFaded(analyzer.Measurement) && !AreFat(analyzer.Measurement))
        {
            return WithSinglets(analyzer);
        }

        if (_settings.BaselineC is { } baselineC && _profiler.Baseline is null && _level.IsStrong && !analyzer.IsLocked)
        {
            StartWithoutSinglets(analyzer, baselineC, timeS, knownTop);
        }

        var hasMoved = (fault == Reasons.Moved || fault == Reasons.Lipid) && analyzer.Follower!.LastSnr > ClearSnr;
        return CanStandIn && !hasMoved ? WaterAlone(analyzer, timeS) : null;
    }

    /// <summary>Takes the reading that was made of that.</summary>
    public void Learn(Reading reading)
    {
        _hottestC = Math.Max(_hottestC, reading.Distribution?.T10C ?? 0);
        if (_takesTemperature && reading.TrackedC is { } trackedC)
        {
            (_heat.BaselineC, _takesTemperature) = (trackedC, false);
        }
    }

    public HeatRecord? ToRecord()
    {
        if (_profiler.ToCarry() is not { } baseline)
        {
            return null;
        }

        var carrierShiftC = _profiler.CarrierShiftHz * _settings.ChangeSlope / _scan.FrequencyMHz;
        KnownField? field = _heat.Field.Known is { } known ? known with { LevelC = known.LevelC + carrierShiftC } : null;
        return new(baseline, _heat.BaselineC, _withoutSinglets.GivenFieldC, field);
    }

    private bool HaveFaded(Measurement m) => CanStandIn && m.IsUnsuppressed && _profiler.ComparesAmplitudes
        && _profiler.SingletsOverWater(m) < FadedShare * _profiler.Singlets?.OverWater;

    // Two of fat's many lines can pass for singlets, in tissue that has shown none.
    private bool AreFat(Measurement m) =>
        _profiler is { HasFitted: true, Baseline.Fat: not null }
            && !(m.IsUnsuppressed && Array.TrueForAll(m.Singlets, singlet => singlet.Present));

    private Measurement WithSinglets(TransientAnalyzer analyzer)
    {
        var m = analyzer.Measurement;
        m.Spread = null;
        if (m is not { IsUnsuppressed: true, Water: { } water })
        {
            return m;
        }

        if (WantsNewBaseline())
        {
            _profiler.StartFromSinglets(analyzer, _level);
            (_takesTemperature, _heat.BaselineC, _withoutSinglets.GivenFieldC) = (true, null, null);
            _heat.Share.Clear();
            _checks = CheckedTransients;
        }

        if (!_profiler.HasFitted)
        {
            return m;
        }

        if (!_profiler.Distribution.IsSpread && _checks > 0)
        {
            CheckBaseline(analyzer);
        }

        Describe(m, water);
        if (!m.Spread!.IsSpread)
        {
            _profiler.LearnSinglets(analyzer);
        }
        else if (m.IsIndependent && _profiler.Singlets is { } shape)
        {
            _shapeFit = _shapeFit?.Grid == analyzer.Extractor!.Grid ? _shapeFit : new(analyzer.Extractor.Grid);
            if (_shapeFit.FieldShare(_profiler.Fit!, analyzer, shape, _heat.Share.FieldGuess) is { } share)
            {
                _heat.Share.Add(m.TimeS, share, shape.Transients);
            }
        }

        return m;
    }

    private void CheckBaseline(TransientAnalyzer analyzer)
    {
        var cPerHz = _settings.ChangeSlope / _scan.FrequencyMHz;
        _checks--;
        if (_start.IsShown(_profiler.Baseline!, analyzer, _heat.Warmth))
        {
            _profiler.GuessFromSinglets(analyzer, _level, 1 - _start.UnsharedPhase);
            (_checks, _heat.Unseen) = (0, default);
            return;
        }

        _heat.Unseen = (_start.SkewHz * cPerHz, cPerHz * _start.HiddenSpreadHz);
    }

    private bool WantsNewBaseline()
    {
        if (!_profiler.HasFitted || _profiler.Singlets is null)
        {
            // Water that the baseline cannot explain at all is of another protocol, and singlets are a better start than none.
            return true;
        }

        var isNarrower = _profiler.Distribution.Narrowing > ClearNarrowing;
        return _heat.IsGuessed
            ? _heat.SpreadC < 1 && _heat.MeanC is not null
            : _heat.IsAtBaseline && (isNarrower || _settling-- > 0);
    }

    private void StartWithoutSinglets(TransientAnalyzer analyzer, double baselineC, double timeS, int? knownTop)
    {
        _profiler.StartFromWater(analyzer, _level, knownTop, Fat(analyzer));
        if (_profiler.Baseline is { } baseline)
        {
            _withoutSinglets.GivenFieldC = baselineC - (baseline.Line.Hz * _settings.ChangeSlope / _scan.FrequencyMHz);
            _heat.BaselineC = baselineC;
            _heat.Field.Assume(timeS, _withoutSinglets.GivenFieldC.Value);
        }
    }

    private Measurement WaterAlone(TransientAnalyzer analyzer, double timeS)
    {
        var (m, baseline, spread) = (_waterAlone, _profiler.Baseline!, _profiler.Distribution);
        (m.TimeS, m.WaterRatio, m.FatShiftHz) = (timeS, double.PositiveInfinity, null);
        Describe(m, new(spread.CentreHz, 0, 1, baseline.Line.WidthHz, double.PositiveInfinity));
        if (baseline.Fat is not { } fat)
        {
            return m;
        }

        _withoutSinglets.FatOverWater = fat.OverWater;
        var fid = WaterProfiler.FromTop(analyzer, baseline);
        var found = Fat(analyzer).Follow(
            fid, baseline.Conjugate, _level.Noise, spread.CentreHz, fat, _fatHz ?? fat.Hz + _profiler.CarrierShiftHz);
        if (found is var (hz, sigmaHz))
        {
            (_fatHz, m.OriginHz, m.FatShiftHz) = (hz, hz, new(hz - fat.Hz, sigmaHz));
            if (spread.IsSpread && _fat!.FieldShare(_profiler.Fit!, _heat.Share.FieldGuess) is { } share)
            {
                _heat.Share.Add(timeS, share, 1);
            }
        }

        return m;
    }

    private void Describe(Measurement m, WaterLine water)
    {
        var (spread, baseline) = (_profiler.Distribution, _profiler.Baseline!);
        (_heat.IsGuessed, _heat.ComparesAmplitudes, m.Spread) = (baseline.IsGuessed, _profiler.ComparesAmplitudes, spread);

        // A line fit misjudges the amplitude of water that is spread.
        var size = spread.IsSpread || m.LacksSinglets ? spread.Amplitude * baseline.Line.Size : water.Size;
        m.Water = water with { Amplitude = water.Amplitude * (size / water.Size) };
    }

    private FatFollower Fat(TransientAnalyzer analyzer) =>
        _fat = _fat?.DwellS == analyzer.DwellS ? _fat : new(_scan.FrequencyMHz, analyzer.DwellS, analyzer.Points * 3 / 4);
}
