using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Studies.Bounds;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>One value of the piecewise analysis: a temperature, or a singlet's amplitude, at a time or an echo time.</summary>
internal readonly record struct CoursePoint(double X, int Singlet, double Value, double Variance);

/// <summary>A temporal model: a temperature or each singlet's amplitude, as a function of time or of echo time.</summary>
/// <param name="Names">The parameters; one that is null is not reported.</param>
/// <param name="At">The value, from the parameters, the abscissa and the singlet.</param>
/// <param name="Starts">Where searches for the parameters begin.</param>
/// <param name="TimeConstants">The parameters that must be positive, and clear of zero if the model is to mean anything.</param>
internal sealed record TimeCourse(
    string?[] Names,
    Func<double[], double, int, double> At,
    IEnumerable<double[]> Starts,
    int[] TimeConstants)
{
    /// <summary>The model of a design. An amplitude model has parameters only for the singlets among the points.</summary>
    public static TimeCourse Of(DynamicDesign design, IReadOnlyList<CoursePoint> points, ReferencePeaks peaks)
    {
        var span = Math.Max(points.Max(point => point.X) - points.Min(point => point.X), 1e-3);
        var scales = Enumerable.Range(0, 9).Select(i => span * Math.Pow(2, i - 6.0));
        return design.Model switch
        {
            DynamicModel.Constant => new(["temperatureC"], (p, _, _) => p[0], [[points[0].Value]], []),
            DynamicModel.Linear => new(
                ["temperatureC", "rateCPerMin"],
                (p, s, _) => p[0] + (p[1] * s / 60),
                [
                    [points[0].Value, 0],
                ],
                []),
            DynamicModel.Exponential => new(
                ["temperatureC", "finalC", "timeConstantS"],
                (p, s, _) => p[1] + ((p[0] - p[1]) * Math.Exp(-s / p[2])),
                scales.Select(tau => new[] { points[0].Value, points[^1].Value + 0.01, tau }),
                [2]),
            _ => OfAmplitudes(design, points, scales, peaks),
        };
    }

    private static TimeCourse OfAmplitudes(
        DynamicDesign design, IReadOnlyList<CoursePoint> points, IEnumerable<double> scales, ReferencePeaks peaks)
    {
        var singlets = points.Select(point => point.Singlet).Distinct().Order().ToList();
        var amplitudes = singlets.Select(k => points.Where(point => point.Singlet == k).Max(point => point.Value)).ToList();
        var count = singlets.Count;
        string?[] Names(string name) => [.. new string?[count], .. singlets.Select(k => $"{peaks[k].Name}.{name}")];
        return design.Model == DynamicModel.MultiEcho
            ? new(
                Names("t2Ms"),
                (p, ms, k) => p[singlets.IndexOf(k)] * Math.Exp(-ms / p[count + singlets.IndexOf(k)]),
                scales.Skip(4).Select(t2 => amplitudes.Concat(singlets.Select(_ => t2)).ToArray()),
                [.. Enumerable.Range(count, count)])

            // The singlets share k: one that does not change could not give its own.
            : new(
                [.. Names("delta"), "kS"],
                (p, s, k) => p[singlets.IndexOf(k)]
                    * (1 + (p[count + singlets.IndexOf(k)] * TemporalModel.BlockResponse(s, design.OnS, design.OffS, p[^1]))),
                scales.Take(4).Select(kS => amplitudes.Concat(singlets.Select(_ => 0.01)).Append(kS).ToArray()),
                [2 * count]);
    }
}
