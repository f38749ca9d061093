using MathNet.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Bounds;

/// <summary>How one peak's amplitude changes from spectrum to spectrum in Tal's two experiments.</summary>
/// <param name="Factors">The amplitude's factor in each spectrum.</param>
/// <param name="Slopes">Their derivatives by each temporal parameter; the first is the one whose precision is wanted.</param>
internal sealed record TemporalModel(double[] Factors, double[][] Slopes)
{
    /// <summary>Tal, Eq. 3; the parameter is T2 in milliseconds.</summary>
    public static TemporalModel MultiEcho(IReadOnlyList<double> echoTimesMs, double t2Ms) => new(
        [.. echoTimesMs.Select(te => Math.Exp(-te / t2Ms))],
        [[.. echoTimesMs.Select(te => Math.Exp(-te / t2Ms) * te / (t2Ms * t2Ms))]]);

    /// <summary>
    /// A boxcar blurred by a Gaussian of SD k and delayed by 3k, as the paper's text has it; the parameter is δ.
    /// </summary>
    public static TemporalModel Block(IReadOnlyList<double> timesS, double onS, double offS, double delta, double kS)
    {
        double EdgeByK(double sinceS) => -Math.Exp(-Math.Pow(Edge(sinceS, kS), 2)) * sinceS / (Math.Sqrt(2 * Math.PI) * kS * kS);

        // A peak that does not change has no time constant to estimate.
        double[] byDelta = [.. timesS.Select(t => BlockResponse(t, onS, offS, kS))];
        double[] byK = [.. timesS.Select(t => delta * (EdgeByK(t - onS) - EdgeByK(t - offS)))];
        return new([.. byDelta.Select(response => 1 + (delta * response))], delta == 0 ? [byDelta] : [byDelta, byK]);
    }

    /// <summary>The share of the full change that a block design shows at a time.</summary>
    public static double BlockResponse(double timeS, double onS, double offS, double kS) =>
        (SpecialFunctions.Erf(Edge(timeS - onS, kS)) - SpecialFunctions.Erf(Edge(timeS - offS, kS))) / 2;

    private static double Edge(double sinceS, double kS) => (sinceS - (3 * kS)) / (Math.Sqrt(2) * kS);
}
