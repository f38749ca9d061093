using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>
/// Puts time stamps into Siemens' ticks of 2.5 ms. MRD does not say what a stamp counts, so the unit is the one in which
/// successive FIDs lie one TR apart.
/// </summary>
internal sealed class StampUnit(double? repetitionTimeS)
{
    private const double TickS = 1 / MrdUnits.TicksPerSecond, DayS = 86_400;

    // Stamps from a sender's own clock jitter, and the nearest two units are a factor of 2.5 apart.
    private const double Tolerance = 0.05;

    // A pause can look like one TR in another unit, but hardly this many times running.
    private const int StepsToOverturn = 3;

    private static readonly double[] UnitsS = [TickS, 1e-3, 1e-4, 1e-5, 1e-6, 1e-2, 1e-1, 1];

    private double _unitS = TickS, _ticks;
    private double? _candidateS;
    private int _agreeing;
    private bool _confirmed;
    private uint? _previous;
    private AcquisitionHeader? _previousFid;

    /// <summary>What the user should know of the stamps, if they are not plainly ticks.</summary>
    public Notice? Note { get; private set; }

    public uint InTicks(in AcquisitionHeader acquisition, bool isFid)
    {
        if (isFid && repetitionTimeS is { } trS)
        {
            if (_previousFid is { } before && before.TimeStamp != acquisition.TimeStamp)
            {
                Weigh(before, acquisition, trS);
            }

            _previousFid = acquisition;
        }

        _ticks = _previous is { } previous
            ? _ticks + (Counts(previous, acquisition.TimeStamp, _unitS) * (_unitS / TickS))
            : acquisition.TimeStamp;
        _previous = acquisition.TimeStamp;
        const long Day = MrdUnits.TicksPerDay;
        return (uint)((((long)Math.Round(_ticks) % Day) + Day) % Day);
    }

    // A count starts again at midnight or, if a day does not fit it, at 2^32. A clock set back gives a negative step.
    private static long Counts(uint from, uint to, double unitS)
    {
        var day = (long)Math.Round(DayS / unitS);
        return from < day && from - (long)to > day / 2 && day <= uint.MaxValue ? to + day - from : unchecked((int)(to - from));
    }

    private void Weigh(in AcquisitionHeader before, in AcquisitionHeader now, double trS)
    {
        var (from, to) = (before.TimeStamp, now.TimeStamp);

        // Voxels that take turns share one TR, so only one voxel's short steps speak for a coarser unit.
        var sameVoxel = before.Position.Equals(now.Position) && before.Slice == now.Slice;
        double? fitting = null;
        foreach (var unitS in UnitsS)
        {
            if ((sameVoxel || unitS <= TickS)
                && Math.Abs((Counts(from, to, unitS) * unitS) - trS) < Math.Max(Tolerance * trS, unitS))
            {
                fitting ??= unitS;
            }
        }

        // Gating, averaging and interleaving give whole multiples of TR, or steps within it.
        var repetitions = Counts(from, to, _unitS) * _unitS / trS;
        var whole = Math.Round(repetitions);
        var explained = whole >= 1 ? Math.Abs(repetitions - whole) < Tolerance : !sameVoxel;
        _agreeing = fitting == _candidateS && (fitting is not null || !explained) ? _agreeing + 1 : 1;
        _candidateS = fitting;
        if (fitting is { } found && (!_confirmed || _agreeing >= StepsToOverturn))
        {
            (Note, _confirmed) = (found == _unitS ? Note : Rescaled(found), true);
            _unitS = found;
        }
        else if (!_confirmed && _agreeing >= StepsToOverturn)
        {
            Note ??= new(
                "stamps-against-tr",
                $"The time stamps put transients {repetitions * trS:0.###} s apart, and the header's TR is {trS:0.###} s. "
                + "The stamps were believed; unless the scan is gated, rates and dose are not to be trusted.");
        }
    }

    private static Notice Rescaled(double unitS) =>
        new("stamp-unit", $"Going by TR, the time stamps count in {unitS * 1000:0.###} ms, and they were read so.");
}
