using System.Collections.Immutable;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>What is shown of one scanner: its latest readings, trend and gain series, and whether they are live.</summary>
internal sealed class ScannerDisplay(string scanner, AlarmSettings limits, Announcer announcer, TimeProvider time)
{
    // Of each kind, so that a probe that is read every second pushes out no mark. The store has them all.
    private const int ShownEvents = 500;

    private ExamAxis _axis = new();
    private SessionInfo? _session;
    private Reading? _latest, _lastTemperature;
    private Sensitivity? _sensitivity;
    private long _lastTemperatureAt;

    public TrendBuffer Trend { get; private set; } = new();

    public AlarmSettings Limits { get; set; } = limits;

    public ImmutableList<PlacedEvent> Events { get; private set; } = [];

    public void Begin(SessionInfo session, bool sameExam)
    {
        if (!sameExam)
        {
            Clear();
        }

        (_session, _latest, _lastTemperature) = (session, null, null);
        _axis.Begin(session.StartedAt);
    }

    /// <summary>Leaves nothing of the last patient.</summary>
    public void Clear()
    {
        (_session, _latest, _lastTemperature, _axis, Trend, Events) = (null, null, null, new(), new(), []);
        Show(null);
    }

    public void Add(SessionEvent noted)
    {
        var alike = Events.FindAll(shown => shown.Event.Kind == noted.Kind);
        Events = (alike.Count < ShownEvents ? Events : Events.Remove(alike[0])).Add(_axis.Place(noted));
    }

    public void Observe(IReadOnlyList<Reading> readings, Sensitivity? sensitivity)
    {
        for (var i = 0; i < readings.Count; i++)
        {
            Trend.Add(_latest = readings[i], _axis);
            if (_latest.TrackedC is not null)
            {
                (_lastTemperature, _lastTemperatureAt) = (_latest, time.GetTimestamp());
            }
        }

        // Until it has seen the voxel, the engine cannot say whether the exam's fit still holds.
        Show(readings.Count > 0 ? sensitivity : sensitivity ?? _sensitivity);
    }

    public void End(SessionInfo ended) => _session = ended;

    public ScannerView View(LiveSession? live, IReadOnlyList<Alarm> alarms)
    {
        var age = _lastTemperature is null ? (TimeSpan?)null : time.GetElapsedTime(_lastTemperatureAt);
        var state = LivenessOf(live, age);
        return new(
            scanner, state, _session, _latest, _lastTemperature, age?.TotalSeconds, alarms, _sensitivity, live?.QueueDepth ?? 0);
    }

    private Liveness LivenessOf(LiveSession? live, TimeSpan? age)
    {
        if (live is null)
        {
            return _session?.Outcome is null or SessionOutcome.Closed ? Liveness.Ended : Liveness.Stale;
        }

        if (live.Silence > live.SilenceLimit || age > live.SilenceLimit)
        {
            return Liveness.Stale;
        }

        if (_lastTemperature is null)
        {
            return Liveness.Waiting;
        }

        return Limits.IsLive(_lastTemperature) ? Liveness.Live : Liveness.Held;
    }

    // An empty fit replaces a retained one that no longer holds.
    private void Show(Sensitivity? sensitivity)
    {
        if (!ReferenceEquals(sensitivity, _sensitivity))
        {
            announcer.Sensitivity(scanner, (_sensitivity = sensitivity) ?? new());
        }
    }
}
