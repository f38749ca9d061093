using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Level;

/// <summary>How a water reference is tied to its scan.</summary>
internal enum PairTie
{
    /// <summary>By the scanner's frequency axis, which nothing has checked.</summary>
    Assumed,

    /// <summary>By that axis, and the reference's own singlets agree.</summary>
    Checked,

    /// <summary>By the reference's own singlets, the axis being in doubt.</summary>
    BySinglets,

    /// <summary>By those, which contradict the axis.</summary>
    Overruled,

    /// <summary>By nothing: the reference is of no use.</summary>
    Lost,
}

/// <summary>
/// Weighs the two routes to the temperature at a reference. The pair (its water against the scan's singlets) is the more precise,
/// but assumes one frequency axis; the reference's own singlets assume nothing.
/// </summary>
/// <param name="Tie">Which is believed.</param>
/// <param name="CorrectionC">What to add to the pair's temperature.</param>
/// <param name="AxisErrorC">The systematic error that is left by doubt about the axis.</param>
/// <param name="DisagreementC">And by disagreement between the routes.</param>
internal readonly record struct PairEvidence(PairTie Tie, double CorrectionC, double AxisErrorC, double DisagreementC)
{
    // A reference is excited on water's frequency, so its singlets come from a displaced voxel. In real pairs the routes differ
    // by this much usually, and by the second at most.
    private const double UsualDifferenceC = 0.6;
    private const double MostDifferenceC = 1.3;

    // With no times, a field that looks steady in the scan may still have moved by this much: five minutes at Dong's rate.
    private const double UnknownTimeC = 1;

    // A console's correction takes out drift of the usual size, or moves water to the carrier from about as far.
    private const double RealignedC = 1.5;

    // A shimmed brain's field differs by a few hertz from one voxel to another.
    private const double OtherVoxelC = 2.5;

    /// <summary>The error that the axis has before any check.</summary>
    /// <param name="doubts">What is known against the reference.</param>
    /// <param name="gapS">Its distance from the nearest transient, if its time is known.</param>
    /// <param name="driftCPerS">The field's drift in the scan.</param>
    /// <param name="fieldRangeC">How far the field has ranged in it.</param>
    public static double DoubtC(ReferenceDoubts doubts, double gapS, double driftCPerS, double fieldRangeC)
    {
        double If(ReferenceDoubts doubt, double errorC) => doubts.HasFlag(doubt) ? errorC.Squared() : 0;
        var unseenS = gapS > FrequencyAtReference.ReachS ? gapS : 0;
        return Math.Sqrt(
            If(ReferenceDoubts.TimeUnknown, double.Hypot(UnknownTimeC, fieldRangeC))
            + If(ReferenceDoubts.Realigned, RealignedC)
            + If(ReferenceDoubts.VoxelUnknown, OtherVoxelC)
            + Math.Min(Accuracy.MostDriftC, Math.Abs(driftCPerS) * unseenS).Squared());
    }

    /// <param name="reference">The reference.</param>
    /// <param name="pair">The pair's temperature and its variance, if transients have given one.</param>
    /// <param name="doubtC">The error of the axis.</param>
    public static PairEvidence Weigh(WaterReference reference, (double C, double Variance)? pair, double doubtC)
    {
        var isLost = reference.Doubts.HasFlag(ReferenceDoubts.AxisLost);
        if (reference.Own is not { } own || pair is not var (pairC, variance))
        {
            return new(isLost ? PairTie.Lost : PairTie.Assumed, 0, doubtC, 0);
        }

        var (differenceC, sigmaC) = (own.TemperatureC - pairC, Math.Sqrt(own.Variance + variance));
        var isContradicted = Math.Abs(differenceC) > MostDifferenceC + (2 * sigmaC);
        var ownErrorC = double.Hypot(UsualDifferenceC, Math.Sqrt(own.Variance));
        var confirms = Math.Abs(differenceC) < UsualDifferenceC + (2 * sigmaC);
        if (isLost || isContradicted || (doubtC > ownErrorC && !confirms))
        {
            return new(isContradicted && !isLost ? PairTie.Overruled : PairTie.BySinglets, differenceC, UsualDifferenceC, 0);
        }

        // The check bounds whatever the axis may have done.
        var excessC = Math.Max(0, Math.Abs(differenceC) - UsualDifferenceC - sigmaC);
        return new(PairTie.Checked, 0, Math.Min(doubtC, double.Hypot(Accuracy.DisagreementC(differenceC), sigmaC)),
            Accuracy.DisagreementC(excessC));
    }
}
