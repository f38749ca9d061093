using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Studies.Precision;

/// <summary>How a recording is degraded: noise in multiples of its own, and Lorentzian broadening.</summary>
internal readonly record struct Degradation(double Noise, double BroadenHz);

/// <summary>One singlet in one degraded transient: its temperature up to a constant, and what its weight is made from.</summary>
internal readonly record struct SingletTrial(double TemperatureC, double Amplitude, double EquivalentNoiseHz);

/// <summary>
/// Fits a recording's transients again and again with noise added and lines broadened (Dong, sections 2.2.1 and 2.2.2).
/// As in the paper, the coils are combined once beforehand, and each trial is fitted alone from where its singlets are known
/// to be. Passes share nothing, and may run in parallel.
/// </summary>
internal sealed class PrecisionStudy
{
    /// <summary>Enough for any SD; more would only cost time.</summary>
    private const int MostTransients = 256;

    private readonly List<(float[] Fid, double TimeS, double DwellS, int EchoTop)> _transients = [];
    private readonly ScanInfo _scan;
    private readonly ThermometerSettings _settings;
    private readonly ExamState _exam;
    private readonly double _noiseSd;
    private readonly bool _usesOwnWater;

    /// <exception cref="NoResultException">The recording itself gives no temperature.</exception>
    public PrecisionStudy(IEnumerable<Readout> readouts, ScanInfo scan, ThermometerSettings settings, ExamState? exam)
    {
        var engine = new Thermometer("precision", _scan = scan, _settings = settings with { BaselineC = null }, exam);
        List<double> noise = [];
        foreach (var readout in readouts)
        {
            using (readout)
            {
                engine.Process(readout);
                if (engine is { LastMeasurement: { } m, Analyzer: { } analyzer } && _transients.Count < MostTransients)
                {
                    // The first result may have taken several transients, and would take them again.
                    for (var age = m.IsFresh ? m.Pooled - 1 : 0; age >= 0; age--)
                    {
                        _transients.Add(
                            (analyzer.Pool.Fid(age).ToArray(), readout.TimeS, readout.DwellS, analyzer.EchoTopPoint));
                    }

                    noise.Add(m.NoiseSd * Math.Sqrt(m.Pooled));
                }
            }
        }

        var summary = engine.Summarize();
        _noiseSd = summary.Refusal is { } refusal ? throw new NoResultException(refusal) : noise.Average();
        (_exam, Transients, Snr) = (engine.CarryOver(), noise.Count, engine.Analyzer!.Average!.TransientSnr);

        // One averaged transient is set against its reference; the residual then plays no part.
        _usesOwnWater = summary.WaterSource == WaterSource.SameFid
            || (summary.WaterSource == WaterSource.Residual
                && (Transients > 1 || engine.Estimator!.Level.BelievedOffsetC is null));
    }

    public int Transients { get; }

    /// <summary>The singlets' joint signal-to-noise ratio in one transient as recorded.</summary>
    public double Snr { get; }

    /// <summary>For each of so many trials, each transient's singlets; null where the transient was not measured.</summary>
    public List<SingletTrial?[]?[]> Pass(Degradation degradation, int trials, int seed)
    {
        var (random, probe) = (new Xoshiro256StarStar(seed, threadSafe: false), new Measurement(_settings.Peaks.Count));
        var engine = new Thermometer("precision", _scan, _settings with { PointsBeforeEcho = _transients[0].EchoTop }, _exam);
        var results = Enumerable.Range(0, trials).Select(_ => new SingletTrial?[]?[_transients.Count]).ToList();
        foreach (var (index, (fid, timeS, dwellS, top)) in _transients.Index())
        {
            using var readout = new Readout(1, fid.Length / 2, dwellS) { TimeS = timeS };
            fid.CopyTo(readout.Samples);
            engine.Process(readout);
            if (engine is not { LastMeasurement: { } m, Analyzer: { Follower: { } follower, Average: { } average } })
            {
                continue;
            }

            var noiseVariance = follower.NoiseVariance * m.Pooled * (1 + degradation.Noise.Squared());
            var broadened = fid.Skip(2 * top)
                .Select((x, n) => x * Math.Exp(-Math.PI * degradation.BroadenHz * (n / 2) * dwellS))
                .ToArray();
            var noise = new double[broadened.Length];
            foreach (var trial in results)
            {
                Normal.Samples(random, noise, 0, degradation.Noise * _noiseSd);
                if (follower.Probe(
                        [.. broadened.Zip(noise, (x, e) => (float)(x + e))],
                        degradation.BroadenHz,
                        noiseVariance,
                        probe))
                {
                    trial[index] =
                    [
                        .. _settings.Peaks.Indices.Select(k => average.Has(k) ? SampleOf(probe, k) : null),
                    ];
                }
            }
        }

        return results;
    }

    private SingletTrial? SampleOf(Measurement m, int k)
    {
        var (singlet, waterHz) = (m.Singlets[k], _usesOwnWater ? m.Water?.Hz ?? 0 : 0);
        var noiseHz = Weights.EquivalentNoiseHz(m.NoiseSd, singlet.Amplitude, singlet.WidthHz, m.SpectralWidthHz);
        return _settings.Peaks[k].LineIn(_settings.Calibration) is { } line
            ? new(line.TemperatureC((singlet.Hz - waterHz) / _scan.FrequencyMHz), singlet.Amplitude, noiseHz)
            : null;
    }
}
