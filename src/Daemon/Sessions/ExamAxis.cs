namespace ThermoMonitor.Daemon.Sessions;

/// <summary>Lays an exam's scans on one axis: each in its own scanner time, from the time of day at which it began.</summary>
internal sealed class ExamAxis
{
    private DateTimeOffset? _startedAt;
    private double _offsetS;

    /// <summary>The present scan, from 1.</summary>
    public int Scan { get; private set; }

    public double EndS { get; private set; }

    /// <summary>Scans that were replayed faster than they were taken are set end to end.</summary>
    public void Begin(DateTimeOffset startedAt)
    {
        _startedAt ??= startedAt;
        _offsetS = EndS = Place(startedAt);
        Scan++;
    }

    /// <summary>The place of a moment of the present scan.</summary>
    public double Advance(double timeS)
    {
        EndS = Math.Max(EndS, _offsetS + timeS);
        return _offsetS + timeS;
    }

    public PlacedEvent Place(SessionEvent noted) => new(_offsetS + noted.TimeS ?? Place(noted.At), noted);

    private double Place(DateTimeOffset? time) => Math.Max(EndS, (time - _startedAt)?.TotalSeconds ?? 0);
}

/// <summary>An event at its place on the exam's axis.</summary>
internal sealed record PlacedEvent(double ExamTimeS, SessionEvent Event);
