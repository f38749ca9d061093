using ThermoMonitor.Daemon.Outputs.Dashboard;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Alarms;

/// <summary>
/// The alarms of one scanner. Pure: no clock, I/O or threads. Each call gives the transitions that it caused.
/// Offline, call <see cref="Observe"/> for each reading and <see cref="EndScan"/> after the last.
/// </summary>
/// <param name="settings">The limits.</param>
/// <param name="newId">Makes each transition's id; by default they are numbered within the session.</param>
internal sealed class AlarmPanel(AlarmSettings settings, Func<string>? newId = null)
{
    private static readonly int Count = Enum.GetValues<AlarmName>().Length;

    private readonly AlarmStatus[] _status = new AlarmStatus[Count];
    private readonly Alarm?[] _latest = new Alarm?[Count];
    private AlarmRules _rules = new(settings);
    private List<Alarm>? _transitions;
    private Reading? _reading, _lastWithWater;
    private string _session = "";
    private int _issued;

    /// <summary>The latest transition of each alarm that is not cleared.</summary>
    public IEnumerable<Alarm> Unresolved => _latest.OfType<Alarm>().Where(alarm => alarm.State != AlarmState.Cleared);

    /// <summary>Takes up an alarm that an earlier run left unresolved.</summary>
    public void Restore(Alarm alarm)
    {
        _status[(int)alarm.Name] = new(alarm.State, alarm.Priority, 0);
        (_latest[(int)alarm.Name], _session) = (alarm, alarm.Session);
    }

    /// <summary>Within an exam the alarms carry on. A new exam may be another patient, so it closes them.</summary>
    public IReadOnlyList<Alarm> BeginScan(string session, bool sameExam)
    {
        foreach (var alarm in Unresolved.Where(alarm => !sameExam && alarm.Name != AlarmName.StorageFailing).ToArray())
        {
            var closed = _status[(int)alarm.Name] with { State = AlarmState.Cleared };
            Move(alarm.Name, closed, $"Closed unresolved, because a new exam began. {alarm.Message}", alarm.Value, alarm.Limit);
        }

        (_session, _reading, _lastWithWater, _rules) = (session, null, null, new(settings));
        return Take();
    }

    public IReadOnlyList<Alarm> Observe(Reading reading)
    {
        (_session, _reading) = (reading.Session, reading);
        _lastWithWater = reading.WaterSource is null ? _lastWithWater : reading;
        Apply(AlarmName.TemperatureHigh, _rules.TemperatureHigh(reading));
        Apply(AlarmName.TemperatureLow, _rules.TemperatureLow(reading));
        Apply(AlarmName.RateHigh, _rules.RateHigh(reading));
        Apply(AlarmName.DoseHigh, _rules.DoseHigh(reading));
        Apply(AlarmName.SignalPoor, _rules.SignalPoor(reading));
        Apply(AlarmName.WaterStale, _rules.WaterStale(reading));
        Apply(AlarmName.SensitivityChanged, _rules.SensitivityChanged(reading));
        return Take();
    }

    /// <summary>Settles what an onset delay was still waiting for: a scan that ends with its water held was never live.</summary>
    public IReadOnlyList<Alarm> EndScan()
    {
        Apply(AlarmName.WaterStale, _lastWithWater is null ? null : _rules.WaterStale(_lastWithWater, scanEnded: true));
        return Take();
    }

    public IReadOnlyList<Alarm> SignalLost(double? silentS, double? limitS, string? cause = null)
    {
        var priority = settings.WatchesPatient() && silentS >= settings.EscalationS ? AlarmPriority.High : AlarmPriority.Medium;
        Apply(AlarmName.SignalLost, new Finding(priority, silentS, limitS) { Detail = cause });
        return Take();
    }

    public IReadOnlyList<Alarm> SignalPresent()
    {
        Apply(AlarmName.SignalLost, Finding.Absent());
        return Take();
    }

    /// <summary>Reports why storage is failing or, with null, that it works.</summary>
    public IReadOnlyList<Alarm> Storage(string? fault)
    {
        Apply(AlarmName.StorageFailing, new Finding(fault is null ? null : AlarmPriority.Medium, null, null) { Detail = fault });
        return Take();
    }

    public IReadOnlyList<Alarm> Acknowledge(AlarmName name)
    {
        if (_latest[(int)name] is { } alarm && _status[(int)name].Acknowledged() is var next && next.State != alarm.State)
        {
            Move(name, next, alarm.Message, alarm.Value, alarm.Limit);
        }

        return Take();
    }

    private void Apply(AlarmName name, Finding? verdict)
    {
        if (verdict is not { } finding)
        {
            return;
        }

        var before = _status[(int)name];
        var after = _status[(int)name] = before.After(finding);
        if (after.State != before.State || after.Priority != before.Priority)
        {
            Move(name, after, AlarmWording.Of(name, finding), finding.Value, finding.Limit);
        }
    }

    private void Move(AlarmName name, AlarmStatus status, string message, double? value, double? limit)
    {
        var alarm = new Alarm
        {
            Id = newId?.Invoke() ?? $"{_session}-{++_issued}",
            Name = name,
            State = status.State,
            Priority = status.Priority,
            Message = message,
            Session = _session,
            Index = _reading?.Index,
            TimeS = _reading?.TimeS,
            Value = value,
            Limit = limit,
        };
        (_status[(int)name], _latest[(int)name]) = (status, alarm);
        (_transitions ??= []).Add(alarm);
    }

    private IReadOnlyList<Alarm> Take()
    {
        IReadOnlyList<Alarm>? transitions = _transitions;
        _transitions = null;
        return transitions ?? [];
    }
}
