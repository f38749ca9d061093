namespace ThermoMonitor.Acquisition.Core;

/// <summary>
/// Turns time stamps, which wrap at midnight and may stand still or jump back, into a clock that only advances.
/// </summary>
/// <param name="repetitionTimeS">The step to take where the stamps give none.</param>
internal sealed class ScannerClock(double repetitionTimeS)
{
    private long? _stamp;
    private long _unwrapped;
    private long _latest;
    private long? _lastStamped;
    private long _lastExcitation;
    private int _stepsSinceStamped;

    /// <summary>True once the repetition time has stood in for a stamp.</summary>
    public bool HasStepped { get; private set; }

    /// <summary>The time of the next readout, in seconds.</summary>
    /// <param name="stamp">Its time stamp.</param>
    /// <param name="takesRepetition">False for a readout that may share the moment of its neighbour, as a navigator does.</param>
    public double Advance(uint stamp, bool takesRepetition)
    {
        const long Day = MrdUnits.TicksPerDay;
        var ticks = stamp % Day;
        var elapsed = (ticks - (_stamp ?? ticks) + Day) % Day;

        // More than half a day forward is a clock set back: later stamps then count on from the present.
        _unwrapped = _stamp is null ? ticks : elapsed > Day / 2 ? _latest : _unwrapped + elapsed;
        var setBack = elapsed > Day / 2;
        _stamp = ticks;

        var now = Math.Max(_unwrapped, _latest);
        if (takesRepetition)
        {
            if (_lastStamped is { } origin && _unwrapped <= _lastExcitation)
            {
                // Counted from the last true stamp, so that rounding to ticks does not add up.
                now = Math.Max(now, origin + MrdUnits.Ticks(++_stepsSinceStamped * repetitionTimeS));
                HasStepped = true;
            }
            else
            {
                (_lastStamped, _stepsSinceStamped) = (now, 0);
            }

            _lastExcitation = now;
        }

        _unwrapped = setBack ? now : _unwrapped;
        _latest = now;
        return MrdUnits.Seconds(now);
    }
}
