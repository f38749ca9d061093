namespace ThermoMonitor.Daemon.Alarms;

/// <summary>How long something has held without a break, in readings and in scanner time.</summary>
internal sealed class Streak
{
    private double _startS;

    public int Readings { get; private set; }

    public double DurationS { get; private set; }

    /// <summary>Whether it has held at every reading so far.</summary>
    public bool IsFromTheStart { get; private set; } = true;

    public Streak Add(bool holds, double timeS)
    {
        Readings = holds ? Readings + 1 : 0;
        IsFromTheStart &= holds;
        _startS = Readings <= 1 ? timeS : _startS;
        DurationS = timeS - _startS;
        return this;
    }

    public bool Lasted(int readings, double durationS = 0) => Readings >= readings && DurationS >= durationS;
}
