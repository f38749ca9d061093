using MathNet.Numerics.LinearAlgebra;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>The unsuppressed water signal at one echo time.</summary>
internal readonly record struct EchoPoint(double EchoTimeMs, double Signal);

/// <summary>An echo series split into tissue water and CSF, both at TE = 0 (Helms, Figure 2).</summary>
/// <param name="Tissue">The signal of the short component.</param>
/// <param name="Csf">The signal of the long one.</param>
/// <param name="Covariance">Of the two signals.</param>
/// <param name="TissueT2Ms">The short component's T2.</param>
/// <param name="CsfT2Ms">The long one's; its SD is zero when it was fixed.</param>
/// <param name="IsCsfT2Fixed">True if the data could not determine it.</param>
internal sealed record WaterCompartments(
    ValueWithSigma Tissue, ValueWithSigma Csf, double Covariance, ValueWithSigma TissueT2Ms, ValueWithSigma CsfT2Ms,
    bool IsCsfT2Fixed);

/// <summary>Fits echo series. Amplitudes enter linearly, so only the T2s are searched for.</summary>
internal static class EchoDecay
{
    public const double UsualCsfT2Ms = 950;

    private const string Protocol = "Helms used TE 30, 45, 67, 100, 200, 500, 900 and 1500 ms.";
    private const double LongestTissueT2Ms = 250;

    // CSF's T2 is fitted only from so many echo times, with this share of CSF, and if it comes out plausible and this precise.
    private const int FewestEchoesForCsf = 6;
    private const double LeastCsfShare = 0.05;
    private const double ShortestCsfT2Ms = 400;
    private const double LongestCsfT2Ms = 3000;
    private const double MostCsfT2Share = 0.15;

    // The RMS residual, as a share of the largest signal, beyond which the series is no such decay.
    private const double MostMisfitShare = 0.03;

    /// <summary>The signal at TE = 0 of a solution, which has one compartment.</summary>
    /// <exception cref="NoResultException">The series cannot determine it.</exception>
    public static ValueWithSigma FitSolution(IReadOnlyList<EchoPoint> points)
    {
        Require(
            points.DistinctBy(point => point.EchoTimeMs).Count() >= 3,
            $"The echo series is too short: 3 echo times are the least. {Protocol}");
        var fit = new Decay(points, [ScaleSearch.Minimise(t2 => new Decay(points, [t2]).SumOfSquares, 10, 10_000)]);
        var covariance = fit.Covariance(freeT2s: 1);
        Require(
            covariance is not null && fit.Follows,
            $"The echo series does not follow one exponential. Check its echo times. {Protocol}");
        return new ValueWithSigma(fit.Amplitudes[0], Math.Sqrt(covariance![0, 0]));
    }

    /// <summary>
    /// The biexponential fit, with CSF's T2 fixed where there is too little CSF to give it, as in white matter.
    /// </summary>
    /// <exception cref="NoResultException">The series cannot determine it.</exception>
    public static WaterCompartments FitTissue(IReadOnlyList<EchoPoint> points, double fallbackCsfT2Ms = UsualCsfT2Ms)
    {
        var echoTimes = points.Select(point => point.EchoTimeMs).Distinct().Order().ToList();
        Require(
            echoTimes is { Count: >= 5 } and [_, <= 100, .., >= 400],
            $"The echo series is too short: it needs 5 echo times, two of them up to 100 ms and one from 400 ms. {Protocol}");

        Decay With(double csfT2) =>
            new(points, [ScaleSearch.Minimise(t2 => new Decay(points, [t2, csfT2]).SumOfSquares, 15, LongestTissueT2Ms), csfT2]);
        var free = With(ScaleSearch.Minimise(csfT2 => With(csfT2).SumOfSquares, 300, 4000));
        var covariance = free.Covariance(freeT2s: 2);
        var isFixed = covariance is null || echoTimes.Count < FewestEchoesForCsf
            || free.Amplitudes[1] < LeastCsfShare * free.Amplitudes.Sum()
            || free.T2sMs[1] is < ShortestCsfT2Ms or > LongestCsfT2Ms
            || Math.Sqrt(covariance[3, 3]) > MostCsfT2Share * free.T2sMs[1];
        var fit = isFixed ? With(fallbackCsfT2Ms) : free;
        covariance = isFixed ? fit.Covariance(freeT2s: 1) : covariance;
        Require(
            covariance is not null && fit.Follows && fit.Amplitudes[0] > 0 && fit.T2sMs[0] is > 16 and < LongestTissueT2Ms - 1,
            "The echo series does not follow the decay of tissue water and CSF. Check its echo times, and repeat it. "
            + $"{Protocol}");

        ValueWithSigma Parameter(double value, int index) =>
            new(value, index < covariance!.RowCount ? Math.Sqrt(covariance[index, index]) : 0);
        return new WaterCompartments(
            Parameter(fit.Amplitudes[0], 0), Parameter(fit.Amplitudes[1], 1), covariance![0, 1],
            Parameter(fit.T2sMs[0], 2), Parameter(fit.T2sMs[1], 3), isFixed);
    }

    private static void Require(bool condition, string causeAndRemedy)
    {
        if (!condition)
        {
            throw new NoResultException(causeAndRemedy);
        }
    }

    /// <summary>The least-squares amplitudes of one or two exponentials of given T2, the second of them not negative.</summary>
    private sealed class Decay
    {
        private readonly IReadOnlyList<EchoPoint> _points;

        public Decay(IReadOnlyList<EchoPoint> points, double[] t2sMs)
        {
            (_points, T2sMs) = (points, t2sMs);
            double aa = 0, ab = 0, bb = 0, ay = 0, by = 0, yy = 0;
            foreach (var (te, y) in points)
            {
                var (a, b) = (Math.Exp(-te / t2sMs[0]), t2sMs.Length > 1 ? Math.Exp(-te / t2sMs[1]) : 0);
                (aa, ab, bb, ay, by, yy) = (aa + (a * a), ab + (a * b), bb + (b * b), ay + (a * y), by + (b * y), yy + (y * y));
            }

            var second = bb > 0 ? Math.Max(0, ((aa * by) - (ab * ay)) / ((aa * bb) - (ab * ab))) : 0;
            Amplitudes = [(ay - (ab * second)) / aa, second];
            SumOfSquares = Math.Max(0, yy - (Amplitudes[0] * ay) - (second * by));
        }

        public double[] T2sMs { get; }

        public double[] Amplitudes { get; }

        public double SumOfSquares { get; }

        public bool Follows => Math.Sqrt(SumOfSquares / _points.Count) < MostMisfitShare * _points.Max(point => point.Signal);

        /// <summary>Of the amplitudes and then the free T2s, with the noise taken from the residuals.</summary>
        public Matrix<double>? Covariance(int freeT2s)
        {
            var count = T2sMs.Length;
            var jacobian = Matrix<double>.Build.Dense(_points.Count, count + freeT2s, (row, column) =>
            {
                var (te, t2) = (_points[row].EchoTimeMs, T2sMs[column % count]);
                return Math.Exp(-te / t2) * (column < count ? 1 : Amplitudes[column % count] * te / (t2 * t2));
            });
            return Numerics.Covariance.Of(jacobian)?.Multiply(SumOfSquares / (_points.Count - jacobian.ColumnCount));
        }
    }
}
