using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Alarms;

/// <summary>How a physiological alarm has gone since it began: its worst finding, its present value and its duration.</summary>
internal sealed class AlarmCourse(AlarmName name, Finding worst, double durationS)
{
    private (string Session, double TimeS)? _last;

    public Finding Worst { get; private set; } = worst;

    public double? Present { get; private set; }

    public double DurationS { get; private set; } = durationS;

    public void Follow(Reading reading, Finding? verdict)
    {
        if (verdict is { Priority: not null } found)
        {
            var isWorse = name == AlarmName.TemperatureLow ? found.Value <= Worst.Value : found.Value >= Worst.Value;
            Worst = isWorse ? found : Worst with { Limit = found.Limit };
        }

        DurationS += _last?.Session == reading.Session ? Math.Max(0, reading.TimeS - _last.Value.TimeS) : 0;
        _last = (reading.Session, reading.TimeS);
        Present = (name, Worst.Basis) switch
        {
            (AlarmName.RateHigh, _) => reading.RateCPerMin,
            (AlarmName.DoseHigh, _) => reading.Cem43T10Min ?? reading.Cem43Min,
            (_, Basis.HottestTenth) => reading.Distribution?.T10C,
            (_, Basis.WorstCase) => reading.WorstCaseC ?? reading.TrackedC,
            _ => reading.TrackedC,
        };
    }
}
