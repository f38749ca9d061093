using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>
/// The leading singular vectors of a family of water lines, from 0 to 0.2 ppm wide and up to 0.2 ppm off centre.
/// In units of ppm they are the same at every field, so one SVD serves the whole process.
/// </summary>
internal static class WaterSubspace
{
    /// <summary>Enough to describe a Voigt or eddy-distorted line to one part in 10⁵.</summary>
    public const int Rank = 11;

    /// <summary>The length of the stretch described, in seconds times MHz.</summary>
    public const double Duration = 14;

    private const int Nodes = 24;

    // Each vector as Chebyshev coefficients, so that it can be sampled at any dwell time.
    private static readonly double[][] Coefficients = Decompose();

    /// <summary>The fit weight at a fraction of the stretch: what matters is the onset.</summary>
    public static double Weight(double fraction) => Math.Pow(Math.Cos(Math.PI / 2 * fraction), 2);

    /// <summary>The vectors on the given number of points, orthonormal under <paramref name="weights"/>.</summary>
    public static double[][] Sample(double[] weights)
    {
        var points = weights.Length;
        var basis = Coefficients.Select(_ => new double[points]).ToArray();
        var x = Enumerable.Range(0, points).Select(n => (2.0 * n / points) - 1).ToArray();
        double[] before = [.. x], chebyshev = [.. x.Select(_ => 1.0)], weighted = new double[points];
        for (var degree = 0; degree < Nodes; degree++)
        {
            for (var j = 0; j < Rank; j++)
            {
                TensorPrimitives.MultiplyAdd(chebyshev, Coefficients[j][degree], basis[j], basis[j]);
            }

            for (var n = 0; n < points; n++)
            {
                (before[n], chebyshev[n]) = (chebyshev[n], (2 * x[n] * chebyshev[n]) - before[n]);
            }
        }

        for (var j = 0; j < Rank; j++)
        {
            for (var i = 0; i < j; i++)
            {
                TensorPrimitives.Multiply<double>(basis[i], weights, weighted);
                TensorPrimitives.MultiplyAdd(basis[i], -TensorPrimitives.Dot<double>(weighted, basis[j]), basis[j], basis[j]);
            }

            TensorPrimitives.Multiply<double>(basis[j], weights, weighted);
            TensorPrimitives.Divide(basis[j], Math.Sqrt(TensorPrimitives.Dot<double>(weighted, basis[j])), basis[j]);
        }

        return basis;
    }

    private static double[][] Decompose()
    {
        double[] ppms = [0, 0.02, 0.05, 0.1, 0.2];
        var lines = (
            from width in ppms
            from offset in ppms
            from quadrant in Enumerable.Range(0, 2)
            select (width, offset, quadrant)).ToArray();
        static double Angle(int node) => Math.PI * (node + 0.5) / Nodes;
        static double Fraction(int node) => (1 + Math.Cos(Angle(node))) / 2;
        static double Scale(int node) => Math.Sqrt(Math.Sin(Angle(node)) * (Weight(Fraction(node)) + 1e-3));

        var family = Matrix<double>.Build.Dense(Nodes, lines.Length, (node, column) =>
        {
            var (width, offset, quadrant) = lines[column];
            var time = Duration * Fraction(node);
            var likelihood = Math.Pow(1 + Math.Pow(width / 0.08, 2) + Math.Pow(offset / 0.04, 2), -2);
            return Scale(node)
                * likelihood
                * Math.Exp(-Math.PI * width * time)
                * double.CosPi((2 * offset * time) + (quadrant / 2.0));
        });
        var vectors = family.Svd().U;
        double Coefficient(int j, int degree) => Enumerable.Range(0, Nodes)
            .Sum(node => vectors[node, j] / Scale(node) * Math.Cos(degree * Angle(node))) * (degree == 0 ? 1 : 2) / Nodes;
        return [
            .. Enumerable
                .Range(0, Rank)
                .Select(j => Enumerable.Range(0, Nodes).Select(degree => Coefficient(j, degree)).ToArray()),
        ];
    }
}
