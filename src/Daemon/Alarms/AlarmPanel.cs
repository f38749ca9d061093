using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Alarms;

/// <summary>
/// The alarms of one scanner. Pure: no clock, I/O or threads. Each call gives the transitions that it caused.
/// Offline, call <see cref="Observe"/> for each reading and <see cref="EndScan"/> after the last.
/// </summary>
/// <param name="settings">The limits.</param>
/// <param name="newId">Makes each transition's id; by default they are numbered within the session.</param>
/// <param name="now">Gives each transition's time of day.</param>
internal sealed class AlarmPanel(AlarmSettings settings, Func<string>? newId = null, Func<DateTimeOffset>? now = null)
{
    private readonly AlarmSlot[] _slots = [.. Enum.GetValues<AlarmName>().Select(_ => new AlarmSlot())];
    private AlarmRules _rules = new(settings);
    private List<Alarm>? _transitions;
    private Reading? _reading, _lastWithWater;
    private string? _session;
    private int _issued;

    /// <summary>The latest transition of each alarm that is not cleared, with its words brought up to date.</summary>
    public IEnumerable<Alarm> Unresolved =>
        _slots.Select(slot => slot.Current).OfType<Alarm>().Where(alarm => alarm.State != AlarmState.Cleared);

    /// <summary>Takes up an alarm that an earlier run left unresolved.</summary>
    public void Restore(Alarm alarm) => _slots[(int)alarm.Name].Keep(alarm, new(alarm.State, alarm.Priority, 0));

    /// <summary>Ends the alarms that no rule would, as they were raised under a limit that has gone since.</summary>
    public IReadOnlyList<Alarm> EndWithoutLimit()
    {
        foreach (var alarm in Unresolved.Where(alarm => alarm.State != AlarmState.Latched && _rules.HasLostItsLimit(alarm)))
        {
            Settle(alarm, $"Its limit is no longer in force. {alarm.Message}");
        }

        return Take();
    }

    /// <summary>Puts other limits in force. An alarm that they end waits to be seen, if nobody has seen it.</summary>
    public IReadOnlyList<Alarm> ChangeLimits(AlarmSettings limits, string? by)
    {
        _rules.Limits = limits;
        foreach (var alarm in Unresolved.Where(alarm => alarm.State != AlarmState.Latched))
        {
            var course = _slots[(int)alarm.Name].Course;
            if (_rules.HasLostItsLimit(alarm) || _rules.IsOutrun(alarm, course?.Present ?? alarm.Peak ?? alarm.Value))
            {
                Move(
                    alarm with { Message = $"Its limit has been changed. {alarm.Message}" },
                    new(alarm.State == AlarmState.Active ? AlarmState.Latched : AlarmState.Cleared, alarm.Priority, 0),
                    by);
            }
        }

        return Take();
    }

    /// <summary>Within an exam the alarms carry on. A new exam may be another patient, so they end, or wait to be seen.</summary>
    public IReadOnlyList<Alarm> BeginScan(string session, bool sameExam)
    {
        if (!sameExam)
        {
            CloseExam("a new exam began", null);
        }

        (_session, _reading, _lastWithWater, _rules) = (session, null, null, new(_rules.Limits));
        return Take();
    }

    public IReadOnlyList<Alarm> EndExam(string? by)
    {
        CloseExam("the exam was ended", by);
        return Take();
    }

    /// <summary>A readout has come that gave no reading.</summary>
    public IReadOnlyList<Alarm> ObserveNoReading(ReadoutKind kind, double timeS)
    {
        Apply(AlarmName.SignalPoor, _rules.NoReading(kind, timeS));
        return Take();
    }

    public IReadOnlyList<Alarm> Observe(Reading reading)
    {
        (_session, _reading) = (reading.Session, reading);
        _lastWithWater = reading.WaterSource is null ? _lastWithWater : reading;
        Follow(AlarmName.TemperatureHigh, _rules.TemperatureHigh(reading), reading);
        Follow(AlarmName.TemperatureLow, _rules.TemperatureLow(reading), reading);
        Follow(AlarmName.RateHigh, _rules.RateHigh(reading), reading);
        Follow(AlarmName.DoseHigh, _rules.DoseHigh(reading), reading);
        Apply(AlarmName.SignalPoor, _rules.SignalPoor(reading));
        Apply(AlarmName.WaterStale, _rules.WaterStale(reading));
        Apply(AlarmName.SensitivityChanged, _rules.SensitivityChanged(reading));
        Apply(AlarmName.HotSpotBlind, _rules.HotSpotBlind(reading));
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
        var limits = _rules.Limits;
        var priority = limits.WatchesPatient() && silentS >= limits.EscalationS ? AlarmPriority.High : AlarmPriority.Medium;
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

    /// <summary>With <paramref name="seenId"/>, nothing happens if the alarm has sounded anew since that transition.</summary>
    public IReadOnlyList<Alarm> Acknowledge(AlarmName name, string? seenId = null, string? by = null)
    {
        var slot = _slots[(int)name];
        if (slot.Current is { } alarm
            && (seenId is null || slot.IsUnchangedSince(seenId))
            && slot.Status.Acknowledged() is var next
            && next.State != alarm.State)
        {
            Move(alarm with { UnseenSession = null }, next, by);
        }

        return Take();
    }

    private static bool MustBeSeen(Alarm alarm) => alarm.State != AlarmState.Acknowledged
        && (alarm.Priority == AlarmPriority.High || alarm.Kind == AlarmKind.Physiological);

    private void CloseExam(string cause, string? by)
    {
        foreach (var alarm in Unresolved.Where(alarm => alarm is { Name: not AlarmName.StorageFailing, EarlierExam: false }))
        {
            var lead = MustBeSeen(alarm) ? "From an earlier exam, and not yet seen." : $"Closed unresolved, because {cause}.";
            Settle(alarm, $"{lead} {alarm.Message}", examIsOver: true, by);
        }
    }

    // Nothing says that the condition is over: only that it can no longer be judged.
    private void Settle(Alarm alarm, string message, bool examIsOver = false, string? by = null) => Move(
        alarm with { Message = message, EarlierExam = examIsOver },
        new(MustBeSeen(alarm) ? AlarmState.Latched : AlarmState.Cleared, alarm.Priority, 0),
        by);

    private void Follow(AlarmName name, Finding? verdict, Reading reading)
    {
        var slot = _slots[(int)name];
        if (slot.Course is null && verdict is { Priority: not null } found)
        {
            // An alarm that an earlier run left standing goes on from what was stored of it.
            var standing = slot.Latest is { State: AlarmState.Active or AlarmState.Acknowledged } ? slot.Latest : null;
            slot.Course = new(name, found with { Value = standing?.Peak ?? found.Value }, standing?.DurationS ?? 0);
        }

        slot.Course?.Follow(reading, verdict);
        Apply(name, verdict);
    }

    private void Apply(AlarmName name, Finding? verdict)
    {
        if (verdict is not { } finding)
        {
            return;
        }

        var slot = _slots[(int)name];
        var before = slot.Status;
        var after = slot.Status = before.After(finding);
        if (after.State == before.State && after.Priority == before.Priority)
        {
            return;
        }

        // One topic holds one alarm, so the new exam's speaks for the earlier one's too, until somebody has seen it.
        var unseen = slot.Latest is { EarlierExam: true, State: AlarmState.Latched } old
            ? old.Session
            : slot.Latest?.UnseenSession;
        var alarm = new Alarm
        {
            Id = "",
            Name = name,
            State = after.State,
            Priority = after.Priority,
            Message = AlarmWording.Of(name, finding, unseen, slot.Course),
            Session = _session ?? slot.Latest?.Session ?? "",
            Value = finding.Value,
            Limit = finding.Limit,
            Peak = slot.Course?.Worst.Value,
            DurationS = slot.Course?.DurationS,
            OnsetId = slot.Latest?.OnsetId,
            UnseenSession = unseen,
        };
        Move(alarm, unseen is not null && after.State == AlarmState.Cleared ? after with { State = AlarmState.Latched } : after);
    }

    private void Move(Alarm alarm, AlarmStatus status, string? by = null)
    {
        var id = newId?.Invoke() ?? $"{_session}-{++_issued}";
        if (_session is not null && !alarm.EarlierExam)
        {
            alarm = alarm with { Session = _session, Index = _reading?.Index, TimeS = _reading?.TimeS };
        }

        alarm = alarm with
        {
            Id = id,
            State = status.State,
            Severity = status.Severity,
            By = by,
            At = now?.Invoke(),
            OnsetId = status.State == AlarmState.Active ? id : alarm.OnsetId,
        };
        _slots[(int)alarm.Name].Keep(alarm, status);
        (_transitions ??= []).Add(alarm);
    }

    private IReadOnlyList<Alarm> Take()
    {
        IReadOnlyList<Alarm>? transitions = _transitions;
        _transitions = null;
        return transitions ?? [];
    }
}
