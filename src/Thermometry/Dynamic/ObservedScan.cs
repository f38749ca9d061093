using ThermoMonitor.Thermometry.Measuring;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Water;

namespace ThermoMonitor.Thermometry.Dynamic;

/// <summary>Runs the engine over a recording, and keeps each accepted transient's band for a joint fit.</summary>
internal sealed class ObservedScan
{
    private readonly List<Observation> _observations = [];
    private readonly Thermometer _engine;
    private readonly double _frequencyMHz;
    private double? _firstS;
    private double? _referenceS;
    private int _withOwnWater;

    public ObservedScan(IEnumerable<Readout> readouts, ScanInfo scan, ThermometerSettings settings, ExamState? exam, bool byEchoTime)
    {
        (_engine, _frequencyMHz) = (new Thermometer("dynamic", scan, settings, exam), scan.FrequencyMHz);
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

    public Spectrometer? Spectrometer => _engine.Spectrometer;

    /// <summary>Whether a residual too weak for the engine to prefer was there throughout; it can still show a change.</summary>
    public bool HasFaintResidual => _withOwnWater >= 0.8 * _observations.Count && Spectrometer?.Measurement.WaterRatio >= 0.5;

    /// <summary>What the water reference adds to temperatures from residual water.</summary>
    public double LevelShiftC => _engine.Estimator!.LevelShiftC;

    /// <summary>The variance that the water reference, and for piecewise values the baseline, put on all temperatures alike.</summary>
    public (double Reference, double All) SharedVariance => (_engine.Estimator!.LevelShiftVariance, _engine.Estimator.SharedVariance);

    /// <summary>Those on the scan's final grid, which are all unless its sampling changed.</summary>
    public List<Observation> Observations => _observations.FindAll(o => o.Band.Length == Spectrometer!.Bench!.Grid.Count);

    private void Observe(Reading reading, Readout readout, double? echoTimeMs)
    {
        if (_engine.LastMeasurement is not { IsIndependent: true } m)
        {
            return;
        }

        _withOwnWater += m.Water is null ? 0 : 1;
        var observation = Observation.Of(Spectrometer!) with { X = echoTimeMs ?? m.TimeS - _firstS!.Value };
        if (reading is { TemperatureC: { } temperatureC, SigmaC: { } sigmaC })
        {
            var estimator = _engine.Estimator!;
            var (weighted, own) = (estimator.Weighted, reading.WaterSource.IsOwn());
            var variance = sigmaC.Squared() - (own ? estimator.LevelShiftVariance : 0);
            var point = new Point(own ? observation.X : readout.TimeS - reading.WaterAgeS!.Value - _firstS!.Value, 0, temperatureC - estimator.LevelShiftC, variance);
            var k = Enum.GetValues<Metabolite>().First(metabolite => reading.References[metabolite] is not null);
            var waterHz = own ? m.Water!.Value.Hz : m.Singlets[(int)k].Hz - (reading.References[k]!.WaterShiftPpm * _frequencyMHz);
            var waterVariance = Math.Max(variance - weighted.Variance, 1e-4 * variance);
            var strong = own && (m.Water!.Value.SigmaHz * weighted.CPerHz).Squared() < 0.02 * weighted.Variance;
            double? phase = strong ? (m.Water!.Value.Amplitude / m.Phase).Phase : null;
            observation = observation with { Water = new(waterHz - m.OriginHz, waterVariance / weighted.CPerHz.Squared(), phase, point, weighted.Phase) };

            // A reference counts once, by the last and best judgement of the field at its moment.
            if (!own && _referenceS is { } lastS && Math.Abs(point.X - lastS) < 1e-3)
            {
                _observations[^1] = _observations[^1] with { Water = null };
            }

            _referenceS = own ? null : point.X;
        }

        _observations.Add(observation);
    }
}
