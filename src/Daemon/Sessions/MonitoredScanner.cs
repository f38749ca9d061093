using System.Collections.Immutable;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>
/// What outlasts a session under one scanner name: its exam, its alarms and its display. The engine, the watchdog and
/// acknowledgements meet here, under one lock that also fixes the order in which alarms are announced.
/// </summary>
internal sealed class MonitoredScanner(string name, AlarmSettings limits, Announcer announcer, TimeProvider time)
{
    private readonly Lock _gate = new();
    private readonly ScannerAlarms _alarms = new(name, limits, announcer, time);
    private readonly ScannerDisplay _display = new(name, limits, announcer, time);

    public string Name => name;

    /// <summary>For a scanner that sends no name, the digest of what tells it from the others.</summary>
    public string? Identity { get; set; }

    /// <summary>The name that was in use when this one was given out in its place.</summary>
    public string? InPlaceOf { get; set; }

    /// <summary>The turn of the latest scan that asked for this name, which ends when that scan has its answer.</summary>
    public Task LastInLine { get; set; } = Task.CompletedTask;

    public bool HasStorageAlarm
    {
        get
        {
            lock (_gate)
            {
                return _alarms.Unresolved.Any(alarm => alarm.Name == AlarmName.StorageFailing);
            }
        }
    }

    /// <summary>The exam of the latest session; unfinished while it is being rebuilt after a crash.</summary>
    public Task<Exam?> Exam { get; set; } = Task.FromResult<Exam?>(null);

    /// <summary>The exam of the present or latest session, if that is known without waiting.</summary>
    public Exam? KnownExam => Holder?.Exam ?? (Exam is { IsCompletedSuccessfully: true } exam ? exam.Result : null);

    public LiveSession? Live { get; private set; }

    /// <summary>The session that holds this name: the live one, or one whose end is still being announced.</summary>
    public LiveSession? Holder { get; set; }

    /// <summary>The spectrum that the engine last made for display.</summary>
    public SpectrumView? Spectrum { get; set; }

    public void Restore(Alarm alarm)
    {
        lock (_gate)
        {
            _alarms.Restore(alarm);
        }
    }

    /// <inheritdoc cref="AlarmPanel.EndWithoutLimit"/>
    public void EndAlarmsWithoutLimit()
    {
        lock (_gate)
        {
            _alarms.EndWithoutLimit();
        }
    }

    public void Begin(LiveSession live)
    {
        lock (_gate)
        {
            (Holder, Live, Spectrum) = (live, live, null);
            var sameExam = live.Info.Exam != live.Info.Session;
            announcer.Opening(live.Info);
            _alarms.Begin(live.Info.Session, sameExam);
            _display.Begin(live.Info, sameExam);
        }
    }

    /// <summary>A readout has arrived, with these readings and this fit of the exam's gain series.</summary>
    public void Observe(Readout readout, IReadOnlyList<Reading> readings, Sensitivity? sensitivity)
    {
        lock (_gate)
        {
            _alarms.Observe(readings, readout);
            _display.Observe(readings, sensitivity);
        }
    }

    /// <summary>Ends the scan's alarms; <paramref name="lostBecause"/> says why, if the scan should have gone on.</summary>
    public void End(SessionInfo ended, string? lostBecause)
    {
        lock (_gate)
        {
            _alarms.End(Live, ended, lostBecause);
            _display.End(ended);
            Live = null;
        }
    }

    /// <inheritdoc cref="ScannerAlarms.Check"/>
    public void Check()
    {
        lock (_gate)
        {
            _alarms.Check(Live);
        }
    }

    /// <inheritdoc cref="ScannerAlarms.StoreWhileIdle"/>
    public void StoreWhileIdle(string? fault)
    {
        lock (_gate)
        {
            if (Live is null)
            {
                _alarms.StoreWhileIdle(fault);
            }
        }
    }

    /// <inheritdoc cref="AlarmPanel.Acknowledge"/>
    public void Acknowledge(AlarmName alarm, string? seenId)
    {
        lock (_gate)
        {
            _alarms.Acknowledge(alarm, seenId);
        }
    }

    public ScannerView View()
    {
        lock (_gate)
        {
            return _display.View(Live, [.. _alarms.Unresolved]);
        }
    }

    /// <inheritdoc cref="TrendBuffer.After"/>
    public (int From, ImmutableArray<TrendPoint> Points, TrendCursor Next) TrendAfter(TrendCursor cursor)
    {
        lock (_gate)
        {
            return _display.Trend.After(cursor);
        }
    }
}
