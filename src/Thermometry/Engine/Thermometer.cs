using System.Numerics;
using ThermoMonitor.Thermometry.Engine;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry;

/// <summary>
/// The engine of one scan: readouts in, readings out. It sees only the scanner's clock, so the same readouts always give
/// the same readings. Work and memory for each transient are constant. Not thread-safe.
/// </summary>
public sealed class Thermometer
{
    private readonly ScanInfo _scan;
    private readonly ThermometerSettings _settings;
    private readonly ExamRecord? _exam;
    private readonly ReadoutRouter _router;
    private readonly ReadingLog _log;
    private readonly ThermalDose _dose;
    private readonly ReadingMaker _maker;
    private readonly List<double> _undecidedS = [];
    private VoxelState? _voxel;
    private AlignedAverage? _average;
    private AveragedSinglets? _singletAverage;
    private bool _sawOnlyWater;
    private double? _echoTimeMs;

    /// <summary>Begins a scan.</summary>
    /// <param name="session">The id that readings will carry.</param>
    /// <param name="scan">What holds for the whole scan.</param>
    /// <param name="settings">The user's choices, if not the defaults.</param>
    /// <param name="exam">What the same patient's previous scan gave from <see cref="CarryOver"/>.</param>
    public Thermometer(string session, ScanInfo scan, ThermometerSettings? settings = null, ExamState? exam = null)
    {
        ArgumentNullException.ThrowIfNull(session);
        ArgumentNullException.ThrowIfNull(scan);
        (_scan, _settings, _exam) = (scan, settings ?? new ThermometerSettings(), exam?.Record);
        _router = new ReadoutRouter(scan, _settings, OnReference);
        _log = new ReadingLog(session, scan.RepetitionTimeS);
        _dose = new ThermalDose(_exam?.Cem43Min, _exam?.Cem43IsLowerBound ?? false);
        _maker = new ReadingMaker(_settings, _router, _log, _dose);
    }

    /// <summary>The exam's transmit-gain fit; a new object whenever it changes.</summary>
    public Sensitivity? Sensitivity => _voxel?.Gains.Fit;

    /// <summary>Set before the first readout to make <see cref="AveragedFid"/> work; it costs a pass over each FID.</summary>
    internal bool KeepsAverage { get; init; }

    /// <summary>The spectral stage, for analyses that need more than readings.</summary>
    internal TransientAnalyzer? Analyzer => _router.Analyzer;

    /// <summary>What the last readout gave, if it was a transient that was measured.</summary>
    internal Measurement? LastMeasurement { get; private set; }

    internal TemperatureEstimator? Estimator => _voxel?.Estimator;

    /// <summary>
    /// Takes the next readout, which stays the caller's, and gives its readings in a list that the next call reuses.
    /// A transient gives one, and other readouts none. Only strong water with no singlets gives its readings late or never,
    /// once it is clear whether it was a water reference.
    /// </summary>
    public IReadOnlyList<Reading> Process(Readout readout)
    {
        ArgumentNullException.ThrowIfNull(readout);
        _log.BeginReadout();
        LastMeasurement = null;
        if (readout.Kind == ReadoutKind.Noise)
        {
            _router.AddNoiseScan(readout);
        }
        else if (readout.Kind is not (ReadoutKind.ExternalGainSeries or ReadoutKind.EchoSeries))
        {
            _voxel ??= EnterVoxel(readout.PositionMm);
            _voxel.Gains.Note(readout);
            if (readout.Kind != ReadoutKind.GainSeries)
            {
                Route(readout);
            }
        }

        return _log.Readings;
    }

    /// <summary>The result of the scan so far.</summary>
    public ScanSummary Summarize()
    {
        var totals = _log.Totals;
        var summary = new ScanSummary
        {
            Transients = totals.Transients,
            Accepted = totals.Accepted,
            Cem43Min = _dose.Minutes,
            Cem43IsLowerBound = _dose.IsLowerBound,
            Sensitivity = Sensitivity,
        };
        List<Notice> warnings = _voxel?.HasLeftEarlierVoxel == true ? [Warnings.OtherVoxel] : [];
        warnings.AddRange(Warnings.OfSignal(totals, _router.UnusableReferences, Analyzer));
        var source = _maker.ScanSource;
        var (meanC, variance) = (source is null ? null : _voxel!.Estimator.WholeScan(source)) ?? (double.NaN, 0);
        var references = double.IsNaN(meanC)
            ? ReferenceSet.None
            : totals.References(meanC, variance, _voxel!.Offsets, _singletAverage!, _scan.FrequencyMHz, _settings);
        if (references == ReferenceSet.None)
        {
            return summary.WithWarnings(warnings).WithRefusal(Refusal());
        }

        var temperatureC = Weights.Average(_settings.Weighting, references);
        var held = source == WaterSource.Held;
        summary = summary with
        {
            TemperatureC = temperatureC,
            SigmaC = Math.Sqrt(variance),
            AccuracyBudget = _voxel!.Estimator.Budget(temperatureC),
            WaterSource = source,
            References = references,
            Weightings = Enum.GetValues<Weighting>()
                .ToDictionary(weighting => weighting, weighting => Weights.Average(weighting, references)),
            MinC = held ? temperatureC : Math.Min(totals.MinC ?? temperatureC, temperatureC),
            MaxC = held ? temperatureC : Math.Max(totals.MaxC ?? temperatureC, temperatureC),
        };
        warnings.AddRange(
            Warnings.OfLevel(source, _voxel.Estimator.IsUnreferenced, _voxel.Estimator.ResidualOffsetC, _settings.InputWords));
        return summary.WithWarnings([.. warnings, .. Warnings.OfResult(summary, _settings.Calibration)]);
    }

    /// <summary>What the exam's next scan should start from.</summary>
    public ExamState CarryOver() => new(new ExamRecord(ExamRecord.CurrentVersion)
    {
        Cem43Min = _dose.Minutes,
        Cem43IsLowerBound = _dose.IsLowerBound,
        Voxel = _voxel?.ToRecord(_router) ?? _exam?.Voxel,
    });

    /// <summary>The latest accepted transient and its fit, or the aligned running mean. Changes no state.</summary>
    internal SpectrumView? Spectrum(bool averaged) =>
        Analyzer is { Follower.HasFollowed: true } analyzer ? SpectrumPicture.Of(analyzer, averaged) : null;

    /// <summary>
    /// The coil-combined, aligned, phased mean FID from the echo top on, with NAA at 2.01 ppm if 0 Hz is 4.65 ppm.
    /// </summary>
    internal Complex[]? AveragedFid() => _average?.Mean();

    private Notice Refusal()
    {
        var (totals, words) = (_log.Totals, _settings.InputWords);
        if (_maker.LastLack is { } lack)
        {
            return lack == Reasons.NoWater ? Refusals.NoWater(words) : Refusals.Uncalibrated(_settings.Calibration);
        }

        if (totals.Transients > 0 && totals.Rejections.Values.Sum() == totals.Transients)
        {
            return Refusals.AllRejected(totals.Rejections.MaxBy(pair => pair.Value).Key);
        }

        if (_sawOnlyWater || (totals.Transients == 0 && _router.ReferenceCount > 0))
        {
            return Refusals.OnlyWater(words);
        }

        if (totals.Transients == 0)
        {
            return Refusals.NoTransients(words);
        }

        return Analyzer?.SawPeak == true ? Refusals.UnidentifiedPeaks : Refusals.NoSinglets;
    }

    private VoxelState EnterVoxel(Vector3? positionMm)
    {
        var voxel = new VoxelState(_scan, _settings, _exam?.Voxel, positionMm);
        _router.Inherit(voxel.Carried?.Reference, voxel.Carried?.Sensitivities);
        return voxel;
    }

    private void OnReference(WaterReference reference, bool replaces)
    {
        _voxel!.Estimator.SetReference(reference, replaces, carried: false);
        _log.NoteReference(reference.TimeS, replaces);
    }

    private void Route(Readout readout)
    {
        if (readout.Kind == ReadoutKind.Transient && readout.EchoTimeMs is { } echoTimeMs)
        {
            // At another echo time amplitudes and baseline are different, and rightly so.
            if (_echoTimeMs is not null && echoTimeMs != _echoTimeMs)
            {
                Analyzer?.Unlock();
                _voxel!.Receive = null;
            }

            _echoTimeMs = echoTimeMs;
        }

        var outcome = _router.Route(readout, _maker.Source.IsOwn());
        if (_router.UndecidedWereReferences)
        {
            _undecidedS.Clear();
        }

        if (outcome == Outcome.Nothing)
        {
            return;
        }

        _sawOnlyWater = outcome == Outcome.Undecided;
        if (_sawOnlyWater
            && _undecidedS.Count < TransientAnalyzer.LongestReference
            && (_log.Totals.Transients == 0 || _router.ReferenceCount > 0))
        {
            _undecidedS.Add(readout.TimeS);
            return;
        }

        foreach (var timeS in _undecidedS)
        {
            _log.Add(_maker.Blank(timeS, ReadingStatus.Acquiring, Reasons.NoSinglets));
        }

        _undecidedS.Clear();
        if (outcome != Outcome.Measured)
        {
            var status = outcome == Outcome.Rejected ? ReadingStatus.Rejected : ReadingStatus.Acquiring;
            _log.Add(_maker.Blank(readout.TimeS, status, _router.Reason!));
            return;
        }

        (LastMeasurement, _singletAverage) = (Analyzer!.Measurement, Analyzer.Average);
        if (KeepsAverage && LastMeasurement.IsIndependent)
        {
            (_average ??= new AlignedAverage()).Add(Analyzer);
        }

        _log.Add(_maker.Read(Analyzer, _voxel!, readout.TimeS));
    }
}
