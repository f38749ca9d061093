using System.Numerics;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>
/// Follows identified singlets from one transient to the next: water, align, gate, fit, and update the running average.
/// </summary>
internal sealed class SingletFollower(BandExtractor extractor, AveragedSinglets average)
{
    // Water is still there if it has this SNR, is no broader than lipid, and keeps this share of its last amplitude.
    private const double LeastWaterSnr = 5;
    private const double WidestWaterPpm = 0.3;
    private const double LeastWaterShare = 0.1;

    // From this SNR up, one transient's water is a guide to where its pool is heading.
    private const double ClearWaterSnr = 20;

    // Water that leaps this far against the singlets, five degrees, takes the signal's amplitude with it.
    private const double HeatLeapPpm = 0.05;

    // The baseline has changed if the early points leave so many times the noise's power, and this share of a singlet.
    private const double BaselineChangeOverNoise = 6;
    private const double BaselineChangeShare = 0.05;

    // Noise that differs from its running mean by this factor in variance has truly changed.
    private const double NoiseChangeFactor = 2;

    private readonly SamplingGrid _grid = extractor.Grid;
    private readonly Registration _registration = new(extractor.Grid);
    private readonly TransientGate _gate = new(extractor.Grid.MHz);
    private readonly TransientFit _fit = new(extractor.Grid, average.Peaks.Count);
    private readonly Complex[] _phaseOrigins = new Complex[average.Peaks.Count];
    private readonly ComplexSignal _expected = extractor.Grid.NewSignal();
    private bool _conjugate;
    private double _originHz;
    private double _waterRatio;
    private WaterLine _water;
    private Alignment _alignment;
    private double _noiseVariance;
    private int _noiseCount;
    private int _surprises;
    private int _sinceSidebandCheck;

    /// <summary>The last accepted transient's band: corrected, aligned and phased.</summary>
    public ComplexSignal Aligned { get; } = extractor.Grid.NewSignal();

    /// <summary>What the fit left of it.</summary>
    public ComplexSignal Residual { get; } = extractor.Grid.NewSignal();

    /// <summary>Its noise variance.</summary>
    public double NoiseVariance { get; private set; }

    /// <summary>That of the singlets in the last transient that was aligned, accepted or not.</summary>
    public double LastSnr { get; private set; }

    /// <summary>Whether the signal's amplitude steps by design.</summary>
    public bool AmplitudeSteps { get; set; }

    /// <summary>Whether singlets have ever been identified.</summary>
    public bool HasFollowed { get; private set; }

    /// <summary>
    /// True once sidebands have been found that are not being cancelled; the singlets should be identified again.
    /// </summary>
    public bool FoundSidebands { get; private set; }

    /// <summary>Measures the FID in which the singlets were just identified; the extractor still holds it.</summary>
    public bool Start(Identified identified, int pooled, Measurement into)
    {
        (_conjugate, _originHz, _water, _waterRatio) = identified;
        (_noiseCount, _surprises, FoundSidebands) = (0, 0, false);
        for (var k = 0; k < average.Peaks.Count; k++)
        {
            _phaseOrigins[k] = (average.Model.Lines[k].Amplitude * Complex.Conjugate(_water.Amplitude.Unit())).Unit();
        }

        _gate.Start(extractor.LipidLevel(_originHz), _water.Size);
        extractor.Sidebands.Forget();
        _fit.Place(extractor.Signal, average, _alignment = new Alignment(0, 0, 1, 0, 0, 0, 0), trustBaseline: false);
        NoiseVariance = Smooth(LateNoise(Band.Singlets(_originHz, _water.Hz, _grid)), pooled);

        // Here running average and transient are the same data; a singlet that strays when let off its prior was only held
        // there by it.
        var sound = Finish(1, _water, _waterRatio > 0, pooled, NoiseVariance, into)
            && average.Peaks.Indices.All(k => into.Singlets[k].Present == average.Has(k));
        HasFollowed |= sound;
        return sound;
    }

    /// <summary>
    /// Fits a degraded copy of the last transient from where that was found, with no gate and no learning. It is for studies of
    /// precision, which go on to noise in which the singlets could not be found afresh.
    /// </summary>
    public bool Probe(ReadOnlySpan<float> fid, double broadenHz, double noiseVariance, Measurement into)
    {
        extractor.Spectrum.Load(fid, _conjugate);
        var water = _waterRatio > 0 ? extractor.FitWater(_originHz, like: _water) : _water;
        var alignment = _alignment with { ShiftHz = 0, ExtraDecayPerS = _alignment.ExtraDecayPerS + (Math.PI * broadenHz) };
        Recut(alignment, water, trustBaseline: average.Count > 1, out _);
        return Finish(alignment.Gain.Unit(), water, _waterRatio > 0, 1, noiseVariance, into);
    }

    /// <summary>The frequency of one FID's water, if it is clear.</summary>
    public double? WaterHz(ReadOnlySpan<float> fid)
    {
        extractor.Spectrum.Load(fid, _conjugate);
        return extractor.FitWater(_originHz, like: _water) is { Snr: > ClearWaterSnr } water ? water.Hz : null;
    }

    /// <summary>
    /// Measures an FID, or gives the reason why not. Only an independent one that is accepted enters the running average.
    /// </summary>
    public Reason? Follow(
        ReadOnlySpan<float> fid, int pooled, bool independent, bool needsWater, Measurement into, double? waterSize = null)
    {
        extractor.Spectrum.Load(fid, _conjugate);
        var own = _waterRatio > 0 ? extractor.FitWater(_originHz, like: _water) : default;
        var hasWater = own.Snr >= LeastWaterSnr && own.WidthHz < WidestWaterPpm * _grid.MHz
            && (AmplitudeSteps || own.Size > LeastWaterShare * _water.Size);
        if (!hasWater && (needsWater || extractor.LineshapeSource == LineshapeSource.Own))
        {
            return Reasons.WaterLost;
        }

        var water = hasWater ? own : _water;
        var noiseVariance = _noiseVariance / pooled;
        waterSize ??= water.Size;
        extractor.Cut(Band.Singlets(_originHz, water.Hz, _grid), water);
        var alignment = _registration.Align(
            extractor.Signal, average.Expected, average.Weights, average.WidthHz, _gate.UsualShiftHz, noiseVariance);
        var band = Recut(alignment, water, trustBaseline: true, out var squares);
        if (BaselineDiffers(band, noiseVariance))
        {
            _expected.CopyFrom(average.Expected);
            _expected.Add(average.Baseline, -1);
            var again = _registration.Align(
                extractor.Signal, _expected, average.Ramp, average.WidthHz, _gate.UsualShiftHz, noiseVariance);
            alignment = again with
            {
                ShiftHz = alignment.ShiftHz + again.ShiftHz,
                MeasuredShiftHz = alignment.ShiftHz + again.MeasuredShiftHz,
                Gain = again.Gain * alignment.Gain.Unit(),
            };
            band = Recut(alignment, water, trustBaseline: false, out squares);
        }

        var ownNoise = LateNoise(band);
        var lipid = extractor.LipidLevel(band.OriginHz);
        var energy = alignment.Snr.Squared() * noiseVariance;
        var noiseSquares = 2 * band.Fill(_grid) * _grid.Count * ownNoise;
        var misfit = (squares - noiseSquares) / energy;
        var heated = hasWater && Math.Abs(water.Hz - _water.Hz - alignment.ShiftHz) > HeatLeapPpm * _grid.MHz;
        var misfitSigma = noiseSquares / energy / Math.Sqrt(band.Fill(_grid) * _grid.Count);
        var unsuppressedSize = WaterSuppression.IsUnsuppressed(_waterRatio) ? waterSize : null;
        var fault = _gate.Check(alignment, average, lipid, unsuppressedSize, mayStep: heated || AmplitudeSteps)
            ?? (_gate.IsDistorted(misfit, misfitSigma) ? Reasons.Distorted : null);
        _gate.NoteShift(alignment);
        LastSnr = alignment.Snr;
        if (fault is not null)
        {
            return fault;
        }

        var originHz = _originHz;
        _originHz = band.OriginHz;

        // Registration rests on the tallest singlet; without it the others may have been taken for each other.
        if (!Finish(alignment.Gain.Unit(), water, hasWater, pooled, Smooth(ownNoise, pooled), into)
            || !into.Singlets[average.Tallest].Present)
        {
            _originHz = originHz;
            return Reasons.Distorted;
        }

        _alignment = alignment;
        _water = hasWater ? own : _water with { Hz = _water.Hz + alignment.ShiftHz };
        if (independent)
        {
            _gate.Accept(alignment, lipid, misfit, waterSize.Value);
            Learn(band, alignment, pooled);
        }

        return null;
    }

    private Band Recut(Alignment alignment, WaterLine water, bool trustBaseline, out double squares)
    {
        var band = extractor.CutSinglets(
            _originHz + alignment.ShiftHz, water, average.Model, alignment.Gain, alignment.ExtraDecayPerS);
        extractor.Signal.Modulate(extractor.Signal, Complex.Conjugate(alignment.Gain.Unit()), 0);
        squares = _fit.Place(extractor.Signal, average, alignment, trustBaseline);
        return band;
    }

    // Lipid and leftover water can vary from one transient to the next; then the running average's baseline is no guide.
    private bool BaselineDiffers(Band band, double noiseVariance) =>
        _fit.Model.Residual.Power(0, (int)Math.Min(_grid.Count / 4, Math.Ceiling(0.5 * average.BaselineS / _grid.StepS)))
            > BaselineChangeOverNoise * 2 * band.Fill(_grid) * noiseVariance * (1 + (1 / average.Count))
            + (BaselineChangeShare * average.TallestAmplitude).Squared()
            + (average.Count > 8 ? 0 : average.Model.Residual.Power(0, 4) / average.Count.Squared());

    private double LateNoise(Band band) => Math.Max(
        _fit.Model.Residual.Power(_grid.Count * 2 / 5, _grid.Count) / (2 * band.Fill(_grid)),
        1e-10 * average.Model.Lines[average.Tallest].Amplitude.Power());

    // One transient gives its noise to about a tenth, so the running mean is used unless the noise has plainly changed.
    private double Smooth(double own, int pooled)
    {
        _noiseCount = Math.Min(_noiseCount + 1, 16);
        var changed = own * pooled > NoiseChangeFactor * _noiseVariance || own * pooled < _noiseVariance / NoiseChangeFactor;
        _noiseVariance += ((own * pooled) - _noiseVariance) / _noiseCount;
        return changed ? own : _noiseVariance / pooled;
    }

    private bool Finish(Complex phase, WaterLine water, bool hasWater, int pooled, double noiseVariance, Measurement into)
    {
        if (!_fit.Measure(
                average,
                _originHz,
                phase * Complex.Conjugate(water.Amplitude.Unit()),
                _phaseOrigins,
                noiseVariance,
                into))
        {
            return false;
        }

        Aligned.CopyFrom(extractor.Signal);
        Residual.CopyFrom(_fit.Model.Residual);
        NoiseVariance = noiseVariance;
        (into.Water, into.WaterRatio, into.OriginHz, into.Phase) = (hasWater ? water : null, _waterRatio, _originHz, phase);
        into.NoiseSd = Math.Sqrt(noiseVariance * _grid.FftSize / _grid.BandSize);
        (into.SpectralWidthHz, into.SharedVarianceRatio, into.Pooled) = (1 / _grid.DwellS, average.SharedVarianceRatio, pooled);
        return true;
    }

    private void Learn(Band band, Alignment alignment, int pooled)
    {
        // A singlet that has come or gone twice running is no accident.
        _surprises = _fit.HasSurprise ? _surprises + 1 : 0;
        if (_surprises >= 2)
        {
            average.Forget(0.9);
        }

        average.Add(Aligned, pooled, alignment);
        if (WaterSuppression.IsUnsuppressed(_waterRatio)
            && !extractor.CancelsSidebands
            && (average.Count < 32 || ++_sinceSidebandCheck % 8 == 0))
        {
            extractor.Sidebands.Measure(extractor.Spectrum, band, _water, extractor.Lineshape);
            FoundSidebands = extractor.Sidebands.Threaten(average, alignment.Gain.Unit(), NoiseVariance, Sidebands.BiasingShare);
        }
    }
}
