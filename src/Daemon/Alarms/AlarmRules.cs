using ThermoMonitor.Daemon.Outputs.Dashboard;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Alarms;

/// <summary>Judges the readings of one scan against the limits: onset delay, hysteresis and significance are all here.</summary>
internal sealed class AlarmRules(AlarmSettings settings)
{
    // Three SDs beyond a limit is five from a patient resting two SDs inside it: once in three million readings.
    private const double TemperatureSds = 3;

    // But weak spectra give wild fits more often than a normal law says, so short of this the reading before must agree.
    private const double BeyondDoubtSds = 8;

    // The rate is tested again at every reading, and its window starts where the data looked like a bend.
    private const double RateSds = 5;

    // Tracked values are correlated, so a delay in seconds alone could pass on one outlier when TR is long.
    private const int OnsetReadings = 8;
    private const int SettleReadings = 3;

    // An interleaved scan looks held until its second reference arrives.
    private const int HeldReadings = 12;

    // The fraction of its limit that a change of sensitivity must come back within, so that its alarm does not chatter.
    private const double SensitivityHysteresis = 0.8;

    private readonly Streak _high = new(), _low = new(), _fast = new(), _slow = new(), _held = new();
    private readonly Streak _changed = new(), _unchanged = new(), _usable = new();
    private int _poorScore;
    private double? _poorSinceS;

    public Finding? TemperatureHigh(Reading reading) => Temperature(reading, settings.TemperatureHighC, 1, _high);

    public Finding? TemperatureLow(Reading reading) => Temperature(reading, settings.TemperatureLowC, -1, _low);

    public Finding? RateHigh(Reading reading)
    {
        if (settings.RateHighCPerHour / 60 is not { } limit
            || reading is not { RateCPerMin: { } rate, RateSigmaCPerMin: { } sigma }
            || !settings.IsLive(reading))
        {
            return null;
        }

        _fast.Add(rate - (RateSds * sigma) > limit, reading.TimeS);
        _slow.Add(rate < limit, reading.TimeS);
        if (_fast.Lasted(OnsetReadings, settings.OnsetDelayS))
        {
            return new(AlarmPriority.Medium, rate, limit);
        }

        return _slow.Lasted(OnsetReadings, settings.OnsetDelayS) ? Finding.Absent(rate, limit) : null;
    }

    /// <summary>A dose never falls, so this alarm ends only with its exam.</summary>
    public Finding? DoseHigh(Reading reading) => reading.Cem43Min >= settings.DoseHighCem43Min
        ? new(AlarmPriority.High, reading.Cem43Min, settings.DoseHighCem43Min)
        {
            Detail = reading.Cem43IsLowerBound ? "A gap in the data makes this a lower bound." : null,
        }
        : null;

    public Finding? SignalPoor(Reading reading)
    {
        // A good reading pays off one bad one, so a signal that is mostly bad counts as well as one that is all bad.
        var usable = reading.Status is ReadingStatus.Ok or ReadingStatus.Degraded;
        _poorScore = Math.Clamp(_poorScore + (usable ? -1 : 1), 0, settings.SignalPoorTransients);
        if (_usable.Add(usable, reading.TimeS).Lasted(SettleReadings))
        {
            (_poorScore, _poorSinceS) = (0, null);
            return Finding.Absent();
        }

        if (_poorScore < settings.SignalPoorTransients)
        {
            return null;
        }

        _poorSinceS ??= reading.TimeS;
        var lasting = reading.TimeS - _poorSinceS >= settings.EscalationS;
        var priority = AlarmPriority.Low + (settings.WatchesPatient() ? 1 : 0) + (lasting ? 1 : 0);
        return new(priority, _poorScore, settings.SignalPoorTransients) { Detail = reading.Reason };
    }

    public Finding? WaterStale(Reading reading, bool scanEnded = false)
    {
        if (settings.WaterStaleS is not { } limit || reading.WaterSource is not { } source)
        {
            return null;
        }

        var held = _held.Add(source == WaterSource.Held, reading.TimeS).Readings;
        if (reading.WaterAgeS > limit || held >= (scanEnded ? 1 : HeldReadings))
        {
            return new(AlarmPriority.Medium, reading.WaterAgeS, limit);
        }

        return held == 0 && reading.TrackedC is not null ? Finding.Absent(reading.WaterAgeS, limit) : null;
    }

    public Finding? SensitivityChanged(Reading reading)
    {
        if (settings.SensitivityChange is not { } change || reading.RelativeSensitivity is not { } value)
        {
            return null;
        }

        var limit = value < 1 ? 1 - change : 1 + change;
        _changed.Add(Math.Abs(value - 1) > change, reading.TimeS);
        _unchanged.Add(Math.Abs(value - 1) < SensitivityHysteresis * change, reading.TimeS);
        if (_changed.Lasted(SettleReadings))
        {
            return new(AlarmPriority.Low, value, limit);
        }

        return _unchanged.Lasted(SettleReadings) ? Finding.Absent(value, limit) : null;
    }

    private Finding? Temperature(Reading reading, double? limitC, int direction, Streak beyond)
    {
        if (limitC is not { } limit || reading is not { TrackedC: { } value, TrackedSigmaC: { } sigma })
        {
            return null;
        }

        var excess = direction * (value - limit);
        beyond.Add(excess > 0, reading.TimeS);
        var sds = beyond.Readings > 1 || beyond.IsFromTheStart ? TemperatureSds : BeyondDoubtSds;
        if (excess > sds * sigma || beyond.Lasted(OnsetReadings, settings.OnsetDelayS))
        {
            return new(AlarmPriority.High, value, limit) { Severity = (int)(excess / settings.EscalationC) };
        }

        return settings.IsLive(reading) && excess + sigma < -settings.HysteresisC ? Finding.Absent(value, limit) : null;
    }
}
