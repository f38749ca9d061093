using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Water;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>Runs the engine over a recording, and keeps each accepted transient's band for a joint fit.</summary>
internal sealed class ObservedScan
{
    // Water in this share of the transients, and so many times the tallest singlet, can show a change.
    private const double ThroughoutShare = 0.8;
    private const double FaintestRatio = 0.5;

    // Water with under this share of the singlets' variance has a phase that can be taken as known.
    private const double KnownPhaseShare = 0.02;

    private readonly List<Observation> _observations = [];
    private readonly Thermometer _engine;
    private double? _firstS;
    private int _withOwnWater;

    public ObservedScan(
        IEnumerable<Readout> readouts, ScanInfo scan, ThermometerSettings settings, ExamState? exam, bool byEchoTime)
    {
        _engine = new Thermometer("dynamic", scan, settings with { BaselineC = null }, exam);
        foreach (var readout in readouts)
        {
            using (readout)
            {
                if (_engine.Process(readout) is [.., var reading])
                {
                    _firstS ??= readout.TimeS - reading.TimeS;
                    Observe(reading, readout, byEchoTime ? readout.EchoTimeMs ?? scan.EchoTimeMs ?? 0 : null);
                }
            }
        }

        Summary = _engine.Summarize();
    }

    public ScanSummary Summary { get; }

    /// <summary>The temperature at each water reference, by its time, where transients have no water of their own.</summary>
    public SortedDictionary<double, CoursePoint> References { get; } = [];

    public TransientAnalyzer? Analyzer => _engine.Analyzer;

    /// <summary>Whether a residual too weak for the engine to prefer was there throughout; it can still show a change.</summary>
    public bool HasFaintResidual =>
        _withOwnWater >= ThroughoutShare * _observations.Count && Analyzer?.Measurement.WaterRatio >= FaintestRatio;

    public bool HasOwnWater => Summary.WaterSource is WaterSource.SameFid or WaterSource.Residual;

    /// <summary>What the water reference adds to temperatures from residual water.</summary>
    public double LevelShiftC => (_engine.Estimator!.Method as OwnWater)?.LevelShift.C ?? 0;

    /// <summary>
    /// The variance that the water reference, and for piecewise values the baseline, put on all temperatures alike.
    /// </summary>
    public (double Reference, double All) SharedVariance =>
        _engine.Estimator!.Method is OwnWater water ? (water.LevelShift.Variance, water.SharedVariance) : default;

    /// <summary>Those on the scan's final grid, which are all unless its sampling changed.</summary>
    public List<Observation> Observations => _observations.FindAll(o => o.Band.Length == Analyzer!.Extractor!.Grid.Count);

    private void Observe(Reading reading, Readout readout, double? echoTimeMs)
    {
        if (_engine.LastMeasurement is not { IsIndependent: true } m)
        {
            return;
        }

        _withOwnWater += m.Water is null ? 0 : 1;
        var observation = Observation.Of(Analyzer!) with { X = echoTimeMs ?? m.TimeS - _firstS!.Value };
        var estimator = _engine.Estimator!;
        if (estimator.Method is { IsOwn: true } && reading.TemperatureC is not null && m.Water is { } water)
        {
            var weighted = estimator.Weighted;
            var waterVariance = (water.SigmaHz * weighted.CPerHz).Squared();
            observation = observation with
            {
                Water = new(
                    water.Hz - m.OriginHz,
                    Math.Max(waterVariance, 1e-4 * weighted.Variance) / weighted.CPerHz.Squared(),
                    waterVariance < KnownPhaseShare * weighted.Variance ? (water.Amplitude / m.Phase).Phase : null,
                    new CoursePoint(observation.X, 0, weighted.ValueC, weighted.Variance + waterVariance),
                    weighted.Phase),
            };
        }
        else if (reading is { TemperatureC: { } temperatureC, SigmaC: { } sigmaC })
        {
            // A reference counts once, by the last and best judgement of the field at its moment.
            var atS = Math.Round(readout.TimeS - reading.WaterAgeS!.Value - _firstS!.Value, 3);
            References[atS] = new CoursePoint(atS, 0, temperatureC, sigmaC.Squared());
        }

        _observations.Add(observation);
    }
}
