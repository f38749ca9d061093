namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Numbers and times a session's readings.</summary>
internal sealed class ReadingLog(string session)
{
    private readonly List<Reading> _readings = [];
    private double? _firstS;
    private int _count;

    /// <summary>The readings of the present readout.</summary>
    public IReadOnlyList<Reading> Readings => _readings;

    public void BeginReadout() => _readings.Clear();

    // Rounded, so that the time of day at which a scan began leaves no trace.
    public Reading Begin(double timeS) =>
        new() { Session = session, Index = _count, TimeS = Math.Round(timeS - (_firstS ??= timeS), 6) };

    public void Add(Reading reading)
    {
        _readings.Add(reading);
        _count++;
    }
}
