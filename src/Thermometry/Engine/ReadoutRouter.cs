using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>What became of a readout.</summary>
internal enum RouteOutcome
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

/// <summary>Sends each readout on as a water reference or a transient, telling them apart by signal where flags do not.</summary>
internal sealed class ReadoutRouter(
    ScanInfo scan, ThermometerSettings settings, CoilWeighting coils, ReferenceCollector references, HeatFollower heat)
{
    // After this many in a row amid transients, unflagged unsuppressed water is taken for suppression that has failed: each
    // that passes for a reference is a transient with no reading.
    private const int LongestReferenceRun = 2;

    // A residual lies within this of true water. Further off, the temperature has leapt, and must be read at once.
    private const double ResidualOffsetPpm = 0.05;

    // Water this many times weaker than the last reference is partly suppressed.
    private const double MostReferenceFall = 3;

    private readonly SampleFaults _faults = new();
    private SignalLevel? _level;
    private bool _sawUnsuppressed;

    public TransientAnalyzer? Analyzer { get; private set; }

    /// <summary>That of the last transient, if it was measured.</summary>
    public Measurement? Measurement { get; private set; }

    public int UnusableReferences { get; private set; }

    /// <summary>Why the last transient was not measured.</summary>
    public Reason? Reason { get; private set; }

    /// <summary>Set when the undecided readouts before the last one turn out to have been water references.</summary>
    public bool UndecidedWereReferences { get; private set; }

    private bool IsUnsuppressedScan => Analyzer is { IsLocked: true } analyzer
        ? analyzer.Measurement.IsUnsuppressed
        : _level is { IsStrong: true } level && !IsFarBelowReference(level.Start);

    public RouteOutcome Route(Readout readout, bool needsWater)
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

        var mayBeReference = SampleFaults.IsFinite(readout) && (readout.Kind != ReadoutKind.Navigator || IsUnsuppressed(readout));
        return mayBeReference && TakeFlaggedReference(readout) ? RouteOutcome.Nothing : Unusable(readout, Reasons.NotFinite);
    }

    /// <summary>The scan's own latest water, if that was unsuppressed: a reference for the scans that follow.</summary>
    public WaterReference? OwnWaterAsReference()
    {
        if (Analyzer is not { Pool.Count: > 0 } analyzer || !IsUnsuppressedScan)
        {
            return null;
        }

        var count = analyzer.IsLocked ? 1 : analyzer.Pool.Count;
        var meter = new ReferenceMeter(scan.FrequencyMHz, analyzer.DwellS, analyzer.Points);
        return meter.Measure(analyzer.Pool, count, settings.PointsBeforeEcho) is { } reference
            ? reference with
            {
                Own =
                references.OwnTemperatureOf(analyzer.Pool, count, analyzer.DwellS, settings.PointsBeforeEcho)
            }
            : null;
    }

    private RouteOutcome RouteTransient(Readout readout, bool needsWater)
    {
        PrepareCoils(readout);
        if (Analyzer is null || (Analyzer.DwellS, Analyzer.Points) != (readout.DwellS, readout.Points))
        {
            Analyzer = new TransientAnalyzer(scan, readout.DwellS, readout.Points, settings);
        }

        if (!Analyzer.IsLocked && readout.Coils > 1)
        {
            coils.LearnFromTransient(readout, IsUnsuppressed(readout), isFirst: Analyzer.Pool.Count == 0);
        }

        var fid = coils.Combine(readout);
        var top = KnownTop(readout);
        var fromTop = fid[(2 * Math.Min(top ?? Analyzer.EchoTopPoint, readout.Points / 4))..];
        if (_faults.Find(fromTop, skipsHead: !Analyzer.IsLocked) is { } fault)
        {
            return Unusable(readout, fault);
        }

        var level = SignalLevel.Of(fid);
        var expected = references.Latest?.ScanSteps == true ? null : _level?.Start;
        var rose = level.Start > SignalLevel.Step * expected;
        var fell = level.Start * SignalLevel.Step < expected;
        _sawUnsuppressed = false;
        var amidTransients = Analyzer.IsLocked && references.Run < LongestReferenceRun;
        if (rose && level.IsStrong && amidTransients && references.TryTake(fid, readout, top, IsCredibleReference))
        {
            return RouteOutcome.Nothing;
        }

        if (fell && IsUnsuppressedScan)
        {
            TakeEarlierAsReference();
        }
        else if ((rose || fell) && (!amidTransients || _sawUnsuppressed))
        {
            Analyzer.Unlock();
        }

        references.EndRun();
        heat.Observe(fid, level, Analyzer);
        Reason = Analyzer.Measure(fid, readout.TimeS, top, references.Latest, needsWater);
        if ((Measurement = heat.Complete(Analyzer, Reason, readout.TimeS, top)) is not null)
        {
            _level = level;
            return RouteOutcome.Measured;
        }

        if (Analyzer.IsLocked)
        {
            Reason ??= Reasons.SingletsLost;
            return RouteOutcome.Rejected;
        }

        _level = level;
        return IsUnsuppressedScan && Analyzer.Follower?.HasFollowed != true ? RouteOutcome.Undecided : RouteOutcome.Acquiring;
    }

    // The water is now suppressed, so what came before was its reference.
    private void TakeEarlierAsReference()
    {
        if (OwnWaterAsReference() is { } reference)
        {
            UndecidedWereReferences = true;
            coils.KeepReferenceWeights();
            references.Take(reference);
        }

        Analyzer!.Unlock();
    }

    // A burst of lipid, or suppression that fails, is loud too; taken for a reference it would give no reading.
    private bool IsCredibleReference(WaterReference line)
    {
        _sawUnsuppressed = Analyzer!.CouldBeUnsuppressedWater(line);
        var hasLeapt = Math.Abs((Analyzer.Conjugate ? -line.Hz : line.Hz) - Analyzer.Measurement.Water?.Hz
            ?? 0) > ResidualOffsetPpm * scan.FrequencyMHz;
        return _sawUnsuppressed && !hasLeapt && !(MostReferenceFall * line.Size < references.Latest?.Size);
    }

    private bool IsFarBelowReference(double size) => size * SignalLevel.Step < references.Latest?.Size;

    private bool IsUnsuppressed(Readout readout)
    {
        var loudest = SignalLevel.OfLoudestCoil(readout);
        var size = loudest.Start * Math.Sqrt(readout.Coils);
        return loudest.IsStrong && !IsFarBelowReference(size)
            && (readout.Kind != ReadoutKind.Navigator || IsUnsuppressedScan || !(size < SignalLevel.Step * _level?.Start));
    }

    private bool TakeFlaggedReference(Readout readout)
    {
        PrepareCoils(readout);
        var hasBetterGuide = Analyzer is { IsLocked: true } && IsUnsuppressedScan;
        if (readout.Coils > 1 && !hasBetterGuide && (IsUnsuppressed(readout) || references.Latest is null))
        {
            coils.Learn(readout, afresh: references.Run == 0);
        }

        var taken = references.TryTake(coils.Combine(readout), readout, KnownTop(readout));
        if (taken)
        {
            coils.KeepReferenceWeights();
        }

        return taken;
    }

    private int? KnownTop(Readout readout) =>
        (settings.PointsBeforeEcho ?? (settings.EchoTopFromHeader ? readout.PointsBeforeEcho : null)) is { } top
            ? Math.Max(0, top)
            : null;

    private RouteOutcome Unusable(Readout readout, Reason reason)
    {
        UnusableReferences += readout.Kind == ReadoutKind.WaterReference ? 1 : 0;
        Reason = reason;
        return readout.Kind == ReadoutKind.Transient ? RouteOutcome.Rejected : RouteOutcome.Nothing;
    }

    private void PrepareCoils(Readout readout)
    {
        if (coils.Prepare(readout))
        {
            Analyzer?.Unlock();
        }
    }
}
