using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>The second half of a 1D analysis: a temporal model fitted to values that were each found alone.</summary>
internal sealed record PiecewiseFit(double[] Values, double[] Sigmas, double ChiSquare, int Freedom)
{
    private const int MostIterations = 60;

    public double? ReducedChiSquare => Freedom > 0 ? ChiSquare / Freedom : null;

    /// <summary>A misfit must be significant, and more than the errors' own uncertainty could make.</summary>
    public bool Fits => !(ReducedChiSquare > 1.3 && ChiSquared.CDF(Freedom, ChiSquare) > 0.999);

    /// <summary>What variances must be multiplied by to match the scatter.</summary>
    public double Inflation => Fits ? 1 : ReducedChiSquare!.Value;

    /// <summary>The best of the fits from each start. Sigmas are infinite where the points do not determine the model.</summary>
    public static PiecewiseFit Of(TimeCourse course, IReadOnlyList<CoursePoint> points) =>
        course.Starts.Select(start => TryFrom(start, course, points)).MinBy(fit => fit.ChiSquare)!;

    private static PiecewiseFit TryFrom(double[] values, TimeCourse course, IReadOnlyList<CoursePoint> points)
    {
        try
        {
            return From(values, course, points);
        }
        catch (NonConvergenceException)
        {
            return Undetermined(values, points);
        }
    }

    private static PiecewiseFit Undetermined(double[] values, IReadOnlyList<CoursePoint> points) =>
        new(values, [.. values.Select(_ => double.PositiveInfinity)], double.MaxValue, points.Count - values.Length);

    private static PiecewiseFit From(double[] values, TimeCourse course, IReadOnlyList<CoursePoint> points)
    {
        var build = Vector<double>.Build;
        Vector<double> Model(Vector<double> p, Vector<double> _) => build.Dense(
            points.Count, i => course.At(p.AsArray(), points[i].X, points[i].Singlet) / Math.Sqrt(points[i].Variance));
        var data = build.Dense(points.Count, i => points[i].Value / Math.Sqrt(points[i].Variance));
        var model = ObjectiveFunction.NonlinearModel(Model, data, data);
        var best = new LevenbergMarquardtMinimizer(maximumIterations: MostIterations).FindMinimum(model, build.Dense(values));
        var at = best.ModelInfoAtMinimum;
        if (!double.IsFinite(at.Value) || course.TimeConstants.Any(i => at.Point[i] <= 0))
        {
            return Undetermined(values, points);
        }

        var equations = new NormalEquations(values.Length);
        foreach (var (i, j, value) in at.Hessian.EnumerateIndexed())
        {
            equations[i, j] = value;
        }

        var determined = equations.Factor(values.Length);
        var sigmas = values.Select((_, i) => determined ? Math.Sqrt(equations.Variance(i)) : double.PositiveInfinity);
        return new([.. best.MinimizingPoint], [.. sigmas], at.Value, points.Count - values.Length);
    }
}
