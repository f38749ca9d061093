using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Studies.Precision;

/// <summary>
/// The SD of the temperature by each reference and each weighting. A reference that was seldom found is left out.
/// </summary>
/// <param name="References">By reference.</param>
/// <param name="Weightings">By weighting.</param>
internal sealed record PrecisionTable(
    IReadOnlyDictionary<Metabolite, double> References,
    IReadOnlyDictionary<Weighting, double> Weightings)
{
    /// <summary>
    /// Monte Carlo (Eq. 11): the scatter of each transient from pass to pass, which is that of the added noise alone.
    /// </summary>
    public static PrecisionTable? OfPasses(IReadOnlyList<SingletTrial?[]?[]> passes)
    {
        var groups = Enumerable
            .Range(0, passes[0].Length)
            .Select(i => passes.Select(pass => pass[i]).OfType<SingletTrial?[]>().ToList())
            .ToList();
        return Of(groups, values =>
        {
            var mean = values.Count > 0 ? values.Average() : 0;
            return (values.Sum(value => (value - mean).Squared()), Math.Max(0, values.Count - 1));
        });
    }

    /// <summary>
    /// Repeated measurements (Eq. 10), by second differences so that steady heating or drift does not count as scatter.
    /// </summary>
    public static PrecisionTable? OfRepeats(SingletTrial?[]?[] pass) => Of([[.. pass.OfType<SingletTrial?[]>()]], values => (
        Enumerable
            .Range(2, Math.Max(0, values.Count - 2))
            .Sum(i => (values[i] - (2 * values[i - 1]) + values[i - 2]).Squared()) / 6,
        Math.Max(0, values.Count - 2)));

    private static PrecisionTable? Of(
        List<List<SingletTrial?[]>> groups, Func<List<double>, (double Squares, int Freedom)> scatter)
    {
        // As in the paper, the references are first given one intercept, or changing weights would turn their offsets into
        // scatter.
        var all = groups.SelectMany(group => group).ToList();
        var tallest = ReferencePeaks.Brain.Indices.MaxBy(k => all.Sum(samples => samples[k]?.Amplitude ?? 0));
        var offsetsC = ReferencePeaks.Brain.Indices
            .Select(k => all.Average(s => s[k]?.TemperatureC - s[tallest]?.TemperatureC) ?? 0)
            .ToArray();
        double? Average(Weighting weighting, SingletTrial?[] samples)
        {
            var weights = samples
                .Select(s => s is { } found ? Weights.Of(weighting, found.Amplitude, found.EquivalentNoiseHz) : 0)
                .ToArray();
            return weights.Sum() > 0
                ? samples.Select((s, k) => weights[k] * (s?.TemperatureC - offsetsC[k] ?? 0)).Sum() / weights.Sum()
                : null;
        }

        (double Sd, int Freedom) Sd(Func<SingletTrial?[], double?> value)
        {
            var parts = groups.ConvertAll(group => scatter([.. group.Select(value).OfType<double>()]));
            return (
                Math.Sqrt(parts.Sum(part => part.Squares) / parts.Sum(part => part.Freedom)), parts.Sum(part => part.Freedom));
        }

        var freedom = Sd(samples => Average(Weighting.A, samples)).Freedom;
        var references = Enum.GetValues<Metabolite>()
            .Select(m => (Metabolite: m, Scatter: Sd(samples => samples[ReferencePeaks.Brain.IndexOf(m)]?.TemperatureC)));
        return freedom < 1 ? null : new(
            references.Where(r => 2 * r.Scatter.Freedom >= freedom).ToDictionary(r => r.Metabolite, r => r.Scatter.Sd),
            Enum.GetValues<Weighting>()
                .ToDictionary(weighting => weighting, weighting => Sd(samples => Average(weighting, samples)).Sd));
    }
}
