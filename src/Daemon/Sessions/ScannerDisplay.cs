using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>What is shown of one scanner: its latest readings, trend and gain series, and whether they are live.</summary>
internal sealed class ScannerDisplay(string scanner, AlarmSettings limits, Announcer announcer, TimeProvider time)
{
    private SessionInfo? _session;
    private Reading? _latest, _lastTemperature;
    private Sensitivity? _sensitivity;
    private long _lastTemperatureAt;

    public TrendBuffer Trend { get; private set; } = new();

    public void Begin(SessionInfo session, bool sameExam)
    {
        (_session, _latest, _lastTemperature, Trend) = (session, null, null, new());
        Show(sameExam ? _sensitivity : null);
    }

    public void Observe(IReadOnlyList<Reading> readings, Sensitivity? sensitivity)
    {
        for (var i = 0; i < readings.Count; i++)
        {
            Trend.Add(_latest = readings[i]);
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

        return limits.IsLive(_lastTemperature) ? Liveness.Live : Liveness.Held;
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
