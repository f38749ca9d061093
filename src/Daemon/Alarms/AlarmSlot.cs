namespace ThermoMonitor.Daemon.Alarms;

/// <summary>One alarm of a panel: where it stands, and which transitions an acknowledgement may answer.</summary>
internal sealed class AlarmSlot
{
    private readonly List<string> _sinceOnset = [];

    public AlarmStatus Status { get; set; }

    public Alarm? Latest { get; private set; }

    public void Keep(Alarm transition, AlarmStatus status)
    {
        if (transition.State == AlarmState.Active)
        {
            _sinceOnset.Clear();
        }

        _sinceOnset.Add(transition.Id);
        (Latest, Status) = (transition, status);
    }

    /// <summary>Whether the alarm has not sounded anew since this transition.</summary>
    public bool IsUnchangedSince(string id) => id == Latest?.OnsetId || _sinceOnset.Contains(id);
}
