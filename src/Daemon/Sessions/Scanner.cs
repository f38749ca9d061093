using System.Collections.Immutable;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>
/// What outlasts a session under one scanner name: its alarms, its exam and what a display shows. The engine, the
/// watchdog and acknowledgements meet here, under one lock that also fixes the order in which alarms are announced.
/// </summary>
internal sealed class Scanner(string name, AlarmSettings limits, Announcer announcer, TimeProvider time)
{
    private readonly Lock _gate = new();
    private readonly AlarmPanel _alarms = new(limits, () => Guid.CreateVersion7().ToString());
    private Trend _trend = new();
    private SessionInfo? _session;
    private LiveSession? _live;
    private Reading? _reading, _last;
    private Sensitivity? _sensitivity;
    private long _lastAt;
    private long? _cutAt;

    public string Name => name;

    /// <summary>The exam of the latest session; unfinished while it is being rebuilt after a crash.</summary>
    public Task<Exam?> Exam { get; set; } = Task.FromResult<Exam?>(null);

    public LiveSession? Live => _live;

    /// <summary>The session that holds this name: the live one, or one whose end is still being announced.</summary>
    public LiveSession? Holder { get; set; }

    /// <summary>The spectrum that the engine last made for display.</summary>
    public SpectrumView? Spectrum { get; set; }

    public void Restore(Alarm alarm)
    {
        lock (_gate)
        {
            _alarms.Restore(alarm);
            announcer.AlarmAgain(name, alarm);
        }
    }

    public void Begin(LiveSession live)
    {
        lock (_gate)
        {
            Holder = live;
            var sameExam = live.Info.Exam != live.Info.Session;
            (_live, _session, _reading, _last, _trend, _cutAt, Spectrum) = (live, live.Info, null, null, new(), null, null);
            Announce(_alarms.BeginScan(live.Info.Session, sameExam));
            Show(sameExam ? _sensitivity : null);
        }
    }

    /// <summary>Data have arrived, with these readings and this fit of the exam's gain series.</summary>
    public void Observe(IReadOnlyList<Reading> readings, Sensitivity? sensitivity)
    {
        lock (_gate)
        {
            Announce(_alarms.SignalPresent());
            for (var i = 0; i < readings.Count; i++)
            {
                _reading = readings[i];
                (_last, _lastAt) = _reading.TrackedC is null ? (_last, _lastAt) : (_reading, time.GetTimestamp());
                _trend.Add(_reading);
                Announce(_alarms.Observe(_reading));
            }

            // Until it has seen the voxel, the engine cannot say whether the exam's fit still holds.
            Show(readings.Count > 0 ? sensitivity : sensitivity ?? _sensitivity);
        }
    }

    /// <summary>Ends the scan's alarms; <paramref name="lostBecause"/> says why, if the scan should have gone on.</summary>
    public void End(SessionInfo ended, string? lostBecause)
    {
        lock (_gate)
        {
            if (_live is null)
            {
                _alarms.BeginScan(ended.Session, sameExam: true);
            }

            CheckStorage();
            Announce(_alarms.EndScan());
            if (lostBecause is not null)
            {
                _cutAt = time.GetTimestamp();
                Announce(_alarms.SignalLost(_live?.Silence.TotalSeconds, null, lostBecause));
            }
            else if (ended.Outcome == SessionOutcome.Closed)
            {
                Announce(_alarms.SignalPresent());
            }

            (_session, _live) = (ended, null);
        }
    }

    /// <summary>Raises what no reading will: silence, and a failing disk.</summary>
    public void Check()
    {
        lock (_gate)
        {
            CheckStorage();
            if (_live is { IsEnding: false } live && live.Silence > live.SilenceLimit)
            {
                Announce(_alarms.SignalLost(live.Silence.TotalSeconds, live.SilenceLimit.TotalSeconds));
            }
            else if (_cutAt is { } cut && time.GetElapsedTime(cut).TotalSeconds is var silentS && silentS >= limits.EscalationS)
            {
                // An acknowledged cut is a scanner that someone knows to be gone.
                _cutAt = null;
                if (_alarms.Unresolved.Any(alarm => alarm is { Name: AlarmName.SignalLost, State: AlarmState.Active }))
                {
                    Announce(_alarms.SignalLost(silentS, null));
                }
            }
        }
    }

    public void Acknowledge(AlarmName alarm)
    {
        lock (_gate)
        {
            Announce(_alarms.Acknowledge(alarm));
        }
    }

    public ScannerView View()
    {
        lock (_gate)
        {
            var age = _last is null ? (TimeSpan?)null : time.GetElapsedTime(_lastAt);
            return new(
                name,
                StateAt(age),
                _session,
                _reading,
                _last,
                age?.TotalSeconds,
                [.. _alarms.Unresolved],
                _sensitivity,
                _live?.QueueDepth ?? 0);
        }
    }

    /// <summary>The part of the trend that a viewer lacks, and the cursor to ask with next time.</summary>
    public (int From, ImmutableArray<TrendPoint> Points, TrendCursor Next) TrendAfter(TrendCursor cursor)
    {
        lock (_gate)
        {
            // The last point is sent again, as it may have been replaced by a later reading of its stride.
            var from = cursor.Trend == _trend && cursor.Stride == _trend.Stride ? Math.Max(cursor.Count - 1, 0) : 0;
            return (from, _trend.From(from), new(_trend, _trend.Stride, _trend.Count));
        }
    }

    private Liveness StateAt(TimeSpan? age) =>
        _live is null ? _session?.Outcome is null or SessionOutcome.Closed ? Liveness.Ended : Liveness.Stale
        : _live.Silence > _live.SilenceLimit || age > _live.SilenceLimit ? Liveness.Stale
        : _last is null ? Liveness.Waiting
        : limits.IsLive(_last) ? Liveness.Live
        : Liveness.Held;

    // An empty fit replaces a retained one that no longer holds.
    private void Show(Sensitivity? sensitivity)
    {
        if (!ReferenceEquals(sensitivity, _sensitivity))
        {
            announcer.Sensitivity(name, (_sensitivity = sensitivity) ?? new());
        }
    }

    private void CheckStorage()
    {
        if (_live is { } live && live.StorageFault is var fault && (fault is not null || live.IsStoring))
        {
            Announce(_alarms.Storage(fault));
        }
    }

    private void Announce(IReadOnlyList<Alarm> transitions)
    {
        for (var i = 0; i < transitions.Count; i++)
        {
            announcer.Alarm(name, transitions[i], _live?.Trace);
        }
    }
}

/// <summary>How much of which trend a viewer has.</summary>
internal readonly record struct TrendCursor(Trend? Trend, int Stride, int Count);
