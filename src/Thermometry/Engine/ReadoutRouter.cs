using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>What became of a readout.</summary>
internal enum Outcome
{
    /// <summary>It was no metabolite transient.</summary>
    Nothing,
    Measured,
    Rejected,
    Acquiring,

    /// <summary>
    /// Strong water with no singlets yet: a water reference, or a weak unsuppressed transient. What follows will tell.
    /// </summary>
    Undecided,
}

/// <summary>
/// Combines each readout's coils and sends it on as a water reference or a transient, telling them apart by signal.
/// </summary>
internal sealed class ReadoutRouter(ScanInfo scan, ThermometerSettings settings, Action<WaterReference, bool> onReference)
{
    // After this many in a row, unflagged unsuppressed water is taken to be the scan itself.
    private const int LongestReferenceRun = TransientAnalyzer.LongestReference;

    private readonly SampleFaults _faults = new();
    private CoilCombiner? _combiner;
    private ReferenceMeter? _meter;
    private double[]? _carriedSensitivities;
    private bool _weightsFromReference;
    private SignalLevel? _level;
    private int _referenceRun;

    public TransientAnalyzer? Analyzer { get; private set; }

    public WaterReference? Reference { get; private set; }

    /// <summary>The number of references in this scan, consecutive ones counting once.</summary>
    public int ReferenceCount { get; private set; }

    public int UnusableReferences { get; private set; }

    /// <summary>Why the last transient was not measured.</summary>
    public Reason? Reason { get; private set; }

    /// <summary>Set when the undecided readouts before the last one turn out to have been water references.</summary>
    public bool UndecidedWereReferences { get; private set; }

    public double[]? Sensitivities =>
        _combiner is null ? _carriedSensitivities : MemoryMarshal.Cast<Complex, double>(_combiner.Sensitivities).ToArray();

    public void Inherit(WaterReference? reference, double[]? sensitivities) =>
        (Reference, _carriedSensitivities) = (reference, reference is null ? null : sensitivities);

    public void AddNoiseScan(Readout readout) => Combiner(readout).AddNoiseScan(readout);

    public Outcome Route(Readout readout, bool needsWater)
    {
        UndecidedWereReferences = false;
        if (!TransientAnalyzer.CanMeasure(scan.FrequencyMHz, readout.DwellS, readout.Points))
        {
            return Unusable(readout, Reasons.Sampling);
        }

        if (SampleFaults.IsClipped(readout))
        {
            return Unusable(readout, Reasons.Clipping);
        }

        if (readout.Kind == ReadoutKind.Transient)
        {
            return RouteTransient(readout, needsWater);
        }

        return IsFinite(readout)
            && (readout.Kind != ReadoutKind.Navigator || IsUnsuppressed(readout))
            && TakeFlaggedReference(readout) ? Outcome.Nothing : Unusable(readout, Reasons.NotFinite);
    }

    /// <summary>The scan's own latest water, if that was unsuppressed: a reference for the scans that follow.</summary>
    public WaterReference? OwnWaterAsReference() => Analyzer is { Pool.Count: > 0 } s && IsUnsuppressedScan
        ? new ReferenceMeter(scan.FrequencyMHz, s.DwellS, s.Points).Measure(
            s.Pool, s.IsLocked ? 1 : s.Pool.Count, settings.PointsBeforeEcho)
        : null;

    private bool IsUnsuppressedScan => Analyzer is { IsLocked: true } s
        ? WaterSuppression.IsUnsuppressed(s.Measurement.WaterRatio)
        : _level is { IsStrong: true } level && !(level.Start * SignalLevel.Step < Reference?.Size);

    private Outcome RouteTransient(Readout readout, bool needsWater)
    {
        var combiner = Combiner(readout);
        if (Analyzer is null || (Analyzer.DwellS, Analyzer.Points) != (readout.DwellS, readout.Points))
        {
            Analyzer = new TransientAnalyzer(scan, readout.DwellS, readout.Points, settings);
        }

        if (!Analyzer.IsLocked && combiner.Coils > 1)
        {
            LearnCoils(combiner, readout);
        }

        var fid = combiner.Combine(readout);
        var top = KnownTop(readout);
        var fromTop = fid[(2 * Math.Min(top ?? Analyzer.EchoTopPoint, readout.Points / 4))..];
        if (_faults.Find(fromTop, skipsHead: !Analyzer.IsLocked) is { } fault)
        {
            return Unusable(readout, fault);
        }

        var level = SignalLevel.Of(fid);
        var rose = level.Start > SignalLevel.Step * _level?.Start;
        var fell = level.Start * SignalLevel.Step < _level?.Start;
        if (rose && level.IsStrong && Analyzer.IsLocked && _referenceRun < LongestReferenceRun && TakeReference(fid, readout))
        {
            return Outcome.Nothing;
        }

        if (fell && IsUnsuppressedScan)
        {
            // The water is now suppressed, so what came before was its reference.
            if (OwnWaterAsReference() is { } reference)
            {
                (UndecidedWereReferences, _weightsFromReference) = (true, true);
                Publish(reference, replaces: false);
            }

            Analyzer.Unlock();
        }
        else if ((rose || fell) && (!Analyzer.IsLocked || _referenceRun >= LongestReferenceRun))
        {
            Analyzer.Unlock();
        }

        Reason = Analyzer.Measure(fid, readout.TimeS, top, Reference, needsWater);
        (_referenceRun, _level) = (0, Reason is null || !Analyzer.IsLocked ? level : _level);
        return Reason is null ? Outcome.Measured
            : Analyzer.IsLocked ? Outcome.Rejected
            : IsUnsuppressedScan && Analyzer.Follower?.HasFollowed != true ? Outcome.Undecided
            : Outcome.Acquiring;
    }

    // Unsuppressed water is the best guide to the coils; failing that a reference; failing that whatever signal there is.
    private void LearnCoils(CoilCombiner combiner, Readout readout)
    {
        if (_carriedSensitivities?.Length == 2 * combiner.Coils)
        {
            combiner.Adopt(MemoryMarshal.Cast<double, Complex>(_carriedSensitivities), readout);
            (_carriedSensitivities, _weightsFromReference) = (null, true);
        }

        if (!IsFinite(readout))
        {
            return;
        }

        var unsuppressed = IsUnsuppressed(readout);
        if (unsuppressed && Analyzer!.Pool.Count == 0)
        {
            combiner.Forget();
        }

        if (unsuppressed || !_weightsFromReference)
        {
            combiner.Learn(readout);
        }
    }

    private static bool IsFinite(Readout readout) => float.IsFinite(TensorPrimitives.SumOfSquares(readout.Samples));

    private bool IsUnsuppressed(Readout readout)
    {
        var loudest = default(SignalLevel);
        for (var coil = 0; coil < readout.Coils; coil++)
        {
            loudest = SignalLevel.Of(readout.Coil(coil)) is var level && level.Start > loudest.Start ? level : loudest;
        }

        var size = loudest.Start * Math.Sqrt(readout.Coils);
        return loudest.IsStrong && !(size * SignalLevel.Step < Reference?.Size)
            && (readout.Kind != ReadoutKind.Navigator || IsUnsuppressedScan || !(size < SignalLevel.Step * _level?.Start));
    }

    private bool TakeFlaggedReference(Readout readout)
    {
        var combiner = Combiner(readout);
        var learns =
            combiner.Coils > 1
            && !(Analyzer is { IsLocked: true } && IsUnsuppressedScan)
            && (IsUnsuppressed(readout) || Reference is null);
        if (learns)
        {
            if (_referenceRun == 0)
            {
                combiner.Forget();
            }

            combiner.Learn(readout);
        }

        var taken = TakeReference(combiner.Combine(readout), readout);
        (_weightsFromReference, _carriedSensitivities) = taken ? (true, null) : (_weightsFromReference, _carriedSensitivities);
        return taken;
    }

    private bool TakeReference(ReadOnlySpan<float> fid, Readout readout)
    {
        if (_meter is null || (_meter.DwellS, _meter.Points) != (readout.DwellS, readout.Points))
        {
            (_meter, _referenceRun) = (new ReferenceMeter(scan.FrequencyMHz, readout.DwellS, readout.Points), 0);
        }

        if (_referenceRun == 0)
        {
            _meter.Block.Clear();
        }

        _meter.Block.Add(fid, readout.TimeS);
        var reference = fid.ContainsAnyExcept(0f) ? _meter.Measure(_meter.Block, _meter.Block.Count, KnownTop(readout)) : null;

        // A burst of lipid, or suppression that fails, is loud too; taken for a reference it would give no reading.
        if (reference is null
            || (readout.Kind == ReadoutKind.Transient
                && (!Analyzer!.CouldBeUnsuppressedWater(reference) || 3 * reference.Size < Reference?.Size)))
        {
            _meter.Block.DropNewest();
            return false;
        }

        Publish(reference, replaces: _referenceRun++ > 0);
        return true;
    }

    private void Publish(WaterReference reference, bool replaces)
    {
        (Reference, ReferenceCount) = (reference, ReferenceCount + (replaces ? 0 : 1));
        onReference(reference, replaces);
    }

    private int? KnownTop(Readout readout) =>
        (settings.PointsBeforeEcho ?? (settings.EchoTopFromHeader ? readout.PointsBeforeEcho : null)) is { } top
            ? Math.Max(0, top)
            : null;

    private Outcome Unusable(Readout readout, Reason reason)
    {
        UnusableReferences += readout.Kind == ReadoutKind.WaterReference ? 1 : 0;
        Reason = reason;
        return readout.Kind == ReadoutKind.Transient ? Outcome.Rejected : Outcome.Nothing;
    }

    private CoilCombiner Combiner(Readout readout)
    {
        if (_combiner?.Coils != readout.Coils)
        {
            (_combiner, _weightsFromReference) = (new CoilCombiner(readout.Coils), false);
            Analyzer?.Unlock();
        }

        return _combiner;
    }
}
