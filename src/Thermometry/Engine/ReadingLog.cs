namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Numbers and times a scan's readings, and learns the rhythm in which they and the water references come.</summary>
internal sealed class ReadingLog(string session, double? repetitionTimeS)
{
    private readonly List<Reading> _readings = [];
    private double? _firstS;
    private double? _lastS;
    private double? _stepS;
    private double? _referenceS;
    private double? _referenceStepS;

    public ScanTotals Totals { get; } = new();

    /// <summary>The readings of the present readout.</summary>
    public IReadOnlyList<Reading> Readings => _readings;

    public double UsualStepS => _stepS ?? repetitionTimeS ?? 0;

    /// <summary>
    /// A longer time with no temperature is a gap. It leaves room for a reference or a rejected transient or two.
    /// </summary>
    public double LongestGapS => 3.5 * UsualStepS;

    public void BeginReadout() => _readings.Clear();

    public Reading Begin(double timeS)
    {
        // The step follows slowly, so that one pause does not become the rhythm.
        if (timeS - _lastS is > 0 and var stepS)
        {
            _stepS = UsualStepS > 0 ? Math.Min(stepS, 1.5 * UsualStepS) : stepS;
        }

        (_firstS, _lastS) = (_firstS ?? timeS, timeS);

        // Rounded, so that the time of day at which a scan began leaves no trace.
        return new Reading { Session = session, Index = Totals.Transients, TimeS = Math.Round(timeS - _firstS.Value, 6) };
    }

    public void Add(Reading reading)
    {
        _readings.Add(reading);
        Totals.Add(reading);
    }

    public void NoteReference(double timeS, bool replaces) =>
        (_referenceStepS, _referenceS) = (replaces ? _referenceStepS : timeS - _referenceS, timeS);

    public bool IsOverdue(double ageS) => ageS > 2.5 * _referenceStepS;
}
