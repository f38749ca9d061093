using System.Numerics;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra.Heat;

/// <summary>Keeps the voxel's baseline, and sets each transient's unsuppressed water against it.</summary>
internal sealed class WaterProfiler(ScanInfo scan, WaterBaseline? carried)
{
    // Without singlets to say where water is, it is the tallest line this near the carrier.
    private const double NearCarrierPpm = 1;

    // Water's T2 is shorter than the singlets', which widens it by about this much.
    private const double UsualExcessWidthHz = 2.5;

    private ShiftDistributionFit? _fit;
    private ReferenceMeter? _meter;
    private double? _lastHz;
    private double[] _decays = [];
    private (double Gaussian, double Transients, double OverWater) _shape;

    public WaterBaseline? Baseline { get; private set; } = carried;

    public ShiftDistribution Distribution { get; } = new();

    /// <summary>Whether <see cref="Distribution"/> is that of the last FID.</summary>
    public bool HasFitted { get; private set; }

    public ShiftDistributionFit? Fit => _fit;

    /// <summary>What to add to a frequency of the baseline's scan to have it from this scan's carrier.</summary>
    public double CarrierShiftHz => 1e6 * (Baseline!.FrequencyMHz - scan.FrequencyMHz);

    public bool ComparesAmplitudes =>
        (Baseline?.EchoTimeMs, Baseline?.RepetitionTimeS) == (scan.EchoTimeMs, scan.RepetitionTimeS);

    /// <summary>Takes a whole combined FID.</summary>
    public void Observe(ReadOnlySpan<float> fid, double dwellS, SignalLevel level, TransientAnalyzer analyzer)
    {
        HasFitted = false;
        if (Baseline is not { } baseline)
        {
            return;
        }

        if (_fit?.Envelope.DwellS != dwellS)
        {
            _fit = new ShiftDistributionFit(new WaterEnvelope(scan.FrequencyMHz, dwellS), baseline.Envelope);
        }

        var top = analyzer.IsLocked ? analyzer.EchoTopPoint : (int)Math.Round(baseline.Line.EchoTopS / dwellS);
        var conjugate = analyzer.IsLocked ? analyzer.Conjugate : baseline.Conjugate;
        _fit.Envelope.Load(fid[Math.Min(2 * top, fid.Length)..], conjugate);
        HasFitted = _fit.Fit(_lastHz ?? baseline.Line.Hz + CarrierShiftHz, level.Noise, Distribution)
            && Distribution.Amplitude > 1 / SignalLevel.Step;
        _lastHz = HasFitted ? Distribution.CentreHz : null;
    }

    /// <summary>Takes the analyzer's newest FID, in which it has just measured the singlets, as the baseline.</summary>
    public void StartFromSinglets(TransientAnalyzer analyzer, SignalLevel level)
    {
        if (Measure(analyzer, analyzer.EchoTopPoint, analyzer.Conjugate, reachHz: null) is not { } baseline)
        {
            return;
        }

        Begin(baseline, analyzer, level);
    }

    /// <summary>Replaces a baseline that has proved uneven by what water would look like if it were even.</summary>
    /// <param name="analyzer">Gives the singlets' decay, to which water adds its own T2.</param>
    /// <param name="level">That of the newest FID.</param>
    /// <param name="sharedPhase">The share of water's bent phase that is the field's.</param>
    public void GuessFromSinglets(TransientAnalyzer analyzer, SignalLevel level, double sharedPhase)
    {
        var (uneven, model, times) = (Baseline!, analyzer.Average!.Model, _fit!.Envelope.Times);
        var decayPerS = model.Lines[analyzer.Average.Tallest].DecayPerS + (Math.PI * UsualExcessWidthHz);
        var signal = new ComplexSignal(times.Length);
        uneven.Envelope.Resample(times, signal);
        var start = signal[0];
        for (var n = 0; n < times.Length; n++)
        {
            signal[n] = start * Complex.Exp(
                new(-times[n] * (decayPerS + (model.Gaussian * times[n])), sharedPhase * (signal[n] / start).Phase));
        }

        var line = uneven.Line with
        {
            Size = start.Magnitude,
            PhaseRad = [.. uneven.Line.PhaseRad.Select(rad => sharedPhase * rad)]
        };
        Begin(uneven with { Line = line, Envelope = SampledSignal.Of(signal, times), IsGuessed = true }, analyzer, level);
        LearnSinglets(analyzer);
    }

    /// <summary>The same where there are no singlets. Fat, if there is any, shows the spectral sense.</summary>
    public void StartFromWater(TransientAnalyzer analyzer, SignalLevel level, int? knownTop, FatFollower fat)
    {
        foreach (var conjugate in (ReadOnlySpan<bool>)[false, true])
        {
            if (Measure(analyzer, knownTop, conjugate, NearCarrierPpm * scan.FrequencyMHz) is not { } baseline)
            {
                return;
            }

            var found = fat.Find(FromTop(analyzer, baseline), conjugate, baseline.Line, level.Noise);
            if (found is not null || !conjugate)
            {
                Begin(baseline with { Fat = found }, analyzer, level);
            }

            if (found is not null)
            {
                return;
            }
        }
    }

    /// <summary>Takes the singlets' present shape as the baseline's: call it while water's own shape has not changed.</summary>
    public void LearnSinglets(TransientAnalyzer analyzer)
    {
        var average = analyzer.Average!;
        if (average.Count < Singlets?.Transients)
        {
            return;
        }

        _decays = _decays.Length == average.Peaks.Count ? _decays : new double[average.Peaks.Count];
        for (var k = 0; k < _decays.Length; k++)
        {
            _decays[k] = average.Model.Lines[k].DecayPerS;
        }

        _shape = (average.Model.Gaussian, average.Count, SingletsOverWater(analyzer.Measurement));
    }

    /// <summary>The singlets at the baseline; null if it had none.</summary>
    public SingletShape? Singlets =>
        _shape.Transients > 0 ? new(_decays, _shape.Gaussian, _shape.Transients, _shape.OverWater) : Baseline?.Singlets;

    /// <summary>The baseline for the exam's next scan.</summary>
    public WaterBaseline? ToCarry() =>
        Baseline is null ? null : Baseline with
        {
            Singlets = Singlets is { } shape
            ? shape with { DecaysPerS = [.. shape.DecaysPerS] }
            : null
        };

    /// <summary>The singlets' summed amplitude over water's.</summary>
    public double SingletsOverWater(Measurement m)
    {
        var sum = 0.0;
        foreach (var singlet in m.Singlets)
        {
            sum += singlet.Present ? singlet.Amplitude : 0;
        }

        return sum / (Distribution.Amplitude * Baseline!.Line.Size);
    }

    public static ReadOnlySpan<float> FromTop(TransientAnalyzer analyzer, WaterBaseline baseline) =>
        analyzer.Newest[Math.Min(
            2 * (int)Math.Round(baseline.Line.EchoTopS / analyzer.DwellS), analyzer.Newest.Length / 4 * 2)..];

    private void Begin(WaterBaseline baseline, TransientAnalyzer analyzer, SignalLevel level)
    {
        (Baseline, _fit, _lastHz, _shape) = (baseline, null, null, default);
        Observe(analyzer.Newest, analyzer.DwellS, level, analyzer);
    }

    private WaterBaseline? Measure(TransientAnalyzer analyzer, int? top, bool conjugate, double? reachHz)
    {
        if ((_meter?.DwellS, _meter?.Points) != (analyzer.DwellS, analyzer.Points))
        {
            _meter = new ReferenceMeter(scan.FrequencyMHz, analyzer.DwellS, analyzer.Points);
        }

        if (_meter!.Measure(analyzer.Pool, 1, top, reachHz)?.InSense(conjugate) is not { } line)
        {
            return null;
        }

        var envelope = new WaterEnvelope(scan.FrequencyMHz, analyzer.DwellS);
        envelope.Load(analyzer.Newest[(2 * (int)Math.Round(line.EchoTopS / analyzer.DwellS))..], conjugate);
        envelope.Centre(line.Hz);
        return new(scan.FrequencyMHz, conjugate, line, SampledSignal.Of(envelope.Signal, envelope.Times))
        {
            EchoTimeMs = scan.EchoTimeMs,
            RepetitionTimeS = scan.RepetitionTimeS,
        };
    }
}
