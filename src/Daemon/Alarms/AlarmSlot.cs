namespace ThermoMonitor.Daemon.Alarms;

/// <summary>One alarm of a panel: where it stands, and which transitions an acknowledgement may answer.</summary>
internal sealed class AlarmSlot
{
    private readonly List<string> _sinceOnset = [];

    public AlarmStatus Status { get; set; }

    public Alarm? Latest { get; private set; }

    /// <summary>While a physiological condition is present.</summary>
    public AlarmCourse? Course { get; set; }

    /// <summary>The latest transition, with words and figures that are up to date.</summary>
    public Alarm? Current => Latest is { } alarm && Course is { } course
        ? alarm with
        {
            Message = AlarmWording.Of(alarm.Name, course.Worst, alarm.UnseenSession, course),
            Limit = course.Worst.Limit,
            Severity = Status.Severity,
            Peak = course.Worst.Value,
            DurationS = course.DurationS,
        }
        : Latest;

    public void Keep(Alarm transition, AlarmStatus status)
    {
        if (transition.State == AlarmState.Active)
        {
            _sinceOnset.Clear();
        }

        Course = status.State is AlarmState.Active or AlarmState.Acknowledged ? Course : null;
        _sinceOnset.Add(transition.Id);
        (Latest, Status) = (transition, status);
    }

    /// <summary>Whether the alarm has not sounded anew since this transition.</summary>
    public bool IsUnchangedSince(string id) => id == Latest?.OnsetId || _sinceOnset.Contains(id);
}
