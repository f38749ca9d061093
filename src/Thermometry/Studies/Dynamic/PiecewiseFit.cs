using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>The second half of a 1D analysis: a temporal model fitted to values that were each found alone.</summary>
internal sealed record PiecewiseFit(double[] Values, double[] Sigmas, double ChiSquare, int Freedom)
{
    public double? ReducedChiSquare => Freedom > 0 ? ChiSquare / Freedom : null;

    /// <summary>A misfit must be significant, and more than the errors' own uncertainty could make.</summary>
    public bool Fits => !(ReducedChiSquare > 1.3 && ChiSquared.CDF(Freedom, ChiSquare) > 0.999);

    /// <summary>What variances must be multiplied by to match the scatter.</summary>
    public double Inflation => Fits ? 1 : ReducedChiSquare!.Value;

    /// <summary>The best of the fits from each start. Sigmas are infinite where the points do not determine the model.</summary>
    public static PiecewiseFit Of(TimeCourse course, IReadOnlyList<CoursePoint> points) =>
        course.Starts.Select(start => From(start, course, points)).MinBy(fit => fit.ChiSquare)!;

    private static PiecewiseFit From(double[] values, TimeCourse course, IReadOnlyList<CoursePoint> points)
    {
        Vector<double> Residuals(double[] p) => Vector<double>.Build.Dense(
            points.Count, i => (points[i].Value - course.At(p, points[i].X, points[i].Singlet)) / Math.Sqrt(points[i].Variance));

        var residuals = Residuals(values);
        var equations = new NormalEquations(values.Length);
        var damping = 1e-4;
        for (var iteration = 0; iteration < 60 && damping < 1e8; iteration++)
        {
            var step = Linearize(values, residuals, Residuals, equations);
            if (!equations.Factor(values.Length, damping))
            {
                break;
            }

            equations.Solve(step);
            var next = values.Zip(step, (value, change) => value + change).ToArray();
            var after = Residuals(next);
            var gain = residuals.DotProduct(residuals) - after.DotProduct(after);
            if (!(gain >= 0) || course.TimeConstants.Any(i => next[i] <= 0))
            {
                damping *= 10;
                continue;
            }

            (values, residuals, damping) = (next, after, damping / 10);
            if (gain < 1e-6)
            {
                break;
            }
        }

        Linearize(values, residuals, Residuals, equations);
        var determined = equations.Factor(values.Length);
        var sigmas = values.Select((_, i) => determined ? Math.Sqrt(equations.Variance(i)) : double.PositiveInfinity);
        return new(values, [.. sigmas], residuals.DotProduct(residuals), points.Count - values.Length);
    }

    private static double[] Linearize(
        double[] values, Vector<double> residuals, Func<double[], Vector<double>> at, NormalEquations equations)
    {
        var columns = values.Select((value, i) =>
        {
            double[] moved = [.. values];
            moved[i] += Scalars.Nudge(value);
            return (residuals - at(moved)) / (moved[i] - value);
        }).ToArray();
        for (var i = 0; i < columns.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                equations[i, j] = columns[i].DotProduct(columns[j]);
            }
        }

        return [.. columns.Select(column => column.DotProduct(residuals))];
    }
}
