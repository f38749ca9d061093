using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Measuring;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry.Precision;

/// <summary>How a recording is degraded: noise in multiples of its own, and Lorentzian broadening.</summary>
internal readonly record struct Degradation(double Noise, double BroadenHz);

/// <summary>One singlet in one degraded transient: its temperature up to a constant, and what its weight is made from.</summary>
internal readonly record struct Sample(double TemperatureC, double Amplitude, double EquivalentNoiseHz);

/// <summary>
/// Runs a recording through the engine again and again with noise added and lines broadened (Dong, sections 2.2.1 and 2.2.2).
/// The coils are combined once beforehand, as in the paper. Passes share nothing, and may run in parallel.
/// </summary>
internal sealed class PrecisionStudy
{
    /// <summary>Enough for any SD; more would only cost time.</summary>
    public const int MostTransients = 256;

    private readonly List<(float[] Fid, double TimeS, double DwellS, int EchoTop)> _transients = [];
    private readonly ScanInfo _scan;
    private readonly ThermometerSettings _settings;
    private readonly ExamRecord _exam;
    private readonly double _noiseSd;
    private readonly bool _usesOwnWater;

    /// <exception cref="NoResultException">The recording itself gives no temperature.</exception>
    public PrecisionStudy(IEnumerable<Readout> readouts, ScanInfo scan, ThermometerSettings settings, ExamState? exam)
    {
        var engine = new Thermometer("precision", _scan = scan, _settings = settings, exam);
        List<double> noise = [];
        foreach (var readout in readouts)
        {
            using (readout)
            {
                engine.Process(readout);
                if (engine.LastMeasurement is { } m && _transients.Count < MostTransients)
                {
                    _transients.Add((engine.Spectrometer!.Pool.Mean(1).ToArray(), readout.TimeS, readout.DwellS, engine.Spectrometer.EchoTopPoint));
                    noise.Add(m.NoiseSd * Math.Sqrt(m.Pooled));
                }
            }
        }

        Summary = engine.Summarize();
        (_noiseSd, _exam) = (Summary.Refusal is { } refusal ? throw new NoResultException(refusal) : noise.Average(), engine.CarryOver().Record);

        // One averaged transient is set against its reference; the residual then plays no part.
        _usesOwnWater = Summary.WaterSource == WaterSource.SameFid
            || (Summary.WaterSource == WaterSource.Residual && (Transients > 1 || engine.Estimator!.IsUnreferenced));
    }

    public ScanSummary Summary { get; }

    public int Transients => _transients.Count;

    /// <summary>Each transient's singlets, or null where it gave no independent measurement; and the largest pool that was needed.</summary>
    public (Sample?[]?[] Samples, int MostPooled) Pass(Degradation degradation, int seed)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var reference = _exam.Voxel!.Reference is { } r ? r with { WidthHz = r.WidthHz + degradation.BroadenHz } : null;
        var exam = new ExamState(_exam with { Voxel = _exam.Voxel with { Reference = reference, Sensitivities = null } });
        var engine = new Thermometer("precision", _scan, _settings with { PointsBeforeEcho = _transients[0].EchoTop }, exam);
        var (samples, mostPooled) = (new Sample?[]?[Transients], 1);
        for (var i = 0; i < Transients; i++)
        {
            var (fid, timeS, dwellS, top) = _transients[i];
            using var readout = new Readout(1, fid.Length / 2, dwellS) { TimeS = timeS };
            var noise = new double[fid.Length];
            Normal.Samples(random, noise, 0, degradation.Noise * _noiseSd);
            for (var n = 0; n < fid.Length; n++)
            {
                readout.Samples[n] = (float)((fid[n] * Math.Exp(-Math.PI * degradation.BroadenHz * Math.Abs((n / 2) - top) * dwellS)) + noise[n]);
            }

            engine.Process(readout);
            if (engine.LastMeasurement is { IsIndependent: true } m && (m.Water is not null || !_usesOwnWater))
            {
                (samples[i], mostPooled) = ([.. Enumerable.Range(0, Singlet.Count).Select(k => SampleOf(m, k))], Math.Max(mostPooled, m.Pooled));
            }
        }

        return (samples, mostPooled);
    }

    private Sample? SampleOf(Measurement m, int k) => m.Singlets[k] is { Present: true } singlet && _settings.Calibration[(Metabolite)k] is { } line
        ? new(
            line.TemperatureC((singlet.Hz - (_usesOwnWater ? m.Water!.Value.Hz : 0)) / _scan.FrequencyMHz),
            singlet.Amplitude,
            Weights.EquivalentNoiseHz(m.NoiseSd, singlet.Amplitude, singlet.WidthHz, m.SpectralWidthHz))
        : null;
}
