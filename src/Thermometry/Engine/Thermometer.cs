using ThermoMonitor.Thermometry.B1;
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
    private readonly ReadingLog _log;
    private readonly CoilWeighting _coils = new();
    private RegionEstimator? _region;
    private (double Sum, int Count) _references;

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
        _log = new ReadingLog(session);

        // Made now, so that the first transient does not wait for it.
        _ = BrainPattern.For(scan);
    }

    /// <summary>The exam's transmit-gain fit; a new object whenever it changes.</summary>
    public Sensitivity? Sensitivity => _region?.Sensitivity;

    /// <summary>Set before the first readout to make <see cref="Average"/> work; it costs a pass over each FID.</summary>
    internal bool KeepsAverage { get; init; }

    internal AlignedAverage? Average { get; private set; }

    /// <summary>The mean amplitude of the readouts that were marked as water references, on the average's scale.</summary>
    internal double? ReferenceAmplitude => _references.Count > 0 ? _references.Sum / _references.Count : null;

    /// <summary>The spectral stage, for analyses that need more than readings.</summary>
    internal TransientAnalyzer? Analyzer => _region?.Analyzer;

    /// <summary>What the last readout gave, if it was a transient that was measured.</summary>
    internal Measurement? LastMeasurement { get; private set; }

    internal TemperatureEstimator? Estimator => _region?.Estimator;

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
        if (readout.Kind == ReadoutKind.Noise && _coils.AddNoiseScan(readout))
        {
            Analyzer?.Unlock();
        }

        if (readout.Kind is not (ReadoutKind.Noise or ReadoutKind.ExternalGainSeries or ReadoutKind.EchoSeries))
        {
            _region ??= new RegionEstimator(_scan, _settings, _exam, readout.PositionMm, _coils, _log);
            LastMeasurement = _region.Process(readout);
        }

        if (KeepsAverage && LastMeasurement is { IsIndependent: true })
        {
            (Average ??= new AlignedAverage(Analyzer!)).Add(Analyzer!);
        }

        if (KeepsAverage && readout.Kind == ReadoutKind.WaterReference && WaterAmplitude.Of(readout) is var size
            && double.IsNormal(size))
        {
            _references = (_references.Sum + size, _references.Count + 1);
        }

        return _log.Readings;
    }

    /// <summary>The result of the scan so far.</summary>
    public ScanSummary Summarize() => _region?.Summarize()
        ?? new ScanSummary
        {
            Cem43Min = _exam?.Cem43Min,
            Cem43T10Min = _exam?.Cem43T10Min,
            Cem43T90Min = _exam?.Cem43T90Min,
            Cem43IsLowerBound = _exam?.Cem43IsLowerBound ?? false,
        }.WithRefusal(Refusals.NoTransients(_settings.InputWords));

    /// <summary>What the exam's next scan should start from.</summary>
    public ExamState CarryOver() => (_region?.CarryOver() ?? _exam) is { } record ? new(record) : ExamState.Empty;

    /// <summary>The latest accepted transient and its fit, or the aligned running mean. Changes no state.</summary>
    internal SpectrumView? Spectrum(bool averaged)
    {
        var histogram = _region?.Histogram();
        if (Analyzer is { Follower.HasFollowed: true } analyzer)
        {
            return SpectrumPicture.Of(analyzer, averaged) with { Histogram = histogram };
        }

        return histogram is null ? null : new([], [], [], new Dictionary<Metabolite, double>()) { Histogram = histogram };
    }
}
