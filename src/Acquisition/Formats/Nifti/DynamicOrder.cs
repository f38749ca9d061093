using System.Numerics;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Formats.Nifti;

/// <summary>
/// Chooses between the two orders in which several DIM_DYN dimensions may have been acquired. The standard does not say, and
/// spec2nii writes Siemens' loops in a fixed order: the averages come last from VB, and first from later product sequences.
/// </summary>
internal static class DynamicOrder
{
    // Drift and heat move the frequency smoothly, and the wrong order walks their course several times. Noise favours neither.
    private const double SureDetour = 1.5;

    // A step of the slow loop holds at least two repetitions, and one of the fast loop one.
    private const double SlowLoopRepetitions = 1.5;

    // The lag tells frequencies apart within ±100 Hz, and the span holds most of the signal.
    private const double LagS = 0.005;
    private const double SpanS = 0.15;

    /// <param name="stored">The FIDs with the earlier dimension turning fastest.</param>
    /// <param name="reversed">The same with the later one turning fastest.</param>
    /// <param name="reversedIsUsual">What the file's origin suggests, for when nothing else tells.</param>
    /// <param name="repetitionTimeS">If known.</param>
    /// <param name="notes">Told how the order was found, unless the file's own times give it.</param>
    public static List<ExportedFid> Choose(
        List<ExportedFid> stored, List<ExportedFid> reversed, bool reversedIsUsual, double? repetitionTimeS, List<Notice> notes)
    {
        // Times along one dimension run forward in the order that makes it the slow one. It is that, unless they are one TR
        // apart.
        if (RunsForward(stored) != RunsForward(reversed))
        {
            var (slow, fast) = RunsForward(stored) ? (stored, reversed) : (reversed, stored);
            return fast[1].ClockS - fast[0].ClockS < SlowLoopRepetitions * repetitionTimeS ? fast : slow;
        }

        var (storedWay, reversedWay) = (Wandering(stored), Wandering(reversed));
        var isSure = Math.Max(storedWay, reversedWay) > SureDetour * Math.Min(storedWay, reversedWay);
        var isReversed = isSure ? reversedWay < storedWay : reversedIsUsual;
        var choice =
            $"The file has several DIM_DYN dimensions, and the {(isReversed ? "last" : "first")} was taken to turn fastest";
        notes.Add(isSure
            ? new("dynamic-order-inferred", $"{choice}: in that order the frequency changes smoothly.")
            : new(
                "dynamic-order-unknown",
                $"{choice}. Neither the header nor the signal shows the order of acquisition, so the time course, its rate and "
                + "its dose may be scrambled. Merge the dimensions in their true order."));
        return isReversed ? reversed : stored;
    }

    private static bool RunsForward(List<ExportedFid> fids) =>
        fids.Zip(fids.Skip(1)).All(pair => !(pair.Second.ClockS < pair.First.ClockS));

    // The sum of the steps in frequency from each FID to the next, in radians over the lag.
    private static double Wandering(List<ExportedFid> fids)
    {
        var turns = fids.Select(Turn).Where(turn => Complex.IsFinite(turn) && turn != 0).ToList();
        return turns.Zip(turns.Skip(1), (one, next) => Math.Abs((next * Complex.Conjugate(one)).Phase)).Sum();
    }

    private static Complex Turn(ExportedFid fid)
    {
        var (lag, span) = ((int)Math.Ceiling(LagS / fid.DwellS), (int)Math.Min(fid.Points, SpanS / fid.DwellS));
        Complex sum = 0;
        foreach (var coil in fid.Coils)
        {
            for (var n = lag; n < span; n++)
            {
                sum += new Complex(coil[2 * n], coil[(2 * n) + 1]) * new Complex(coil[2 * (n - lag)], -coil[(2 * (n - lag)) + 1]);
            }
        }

        return sum;
    }
}
