using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// Cramér-Rao bounds of a finished fit. Priors make an estimate steadier than the data warrant, so each SD is divided by how
/// far the estimate would follow a change of the truth: the bound for a biased estimator, solved for the unbiased one.
/// </summary>
internal sealed class AmplitudeBounds(PenalisedFit fit, List<Component> components)
{
    public List<FittedSignal> Signals()
    {
        int[] all = [.. components.Select((_, m) => SpectrumModel.Amplitude(m))];
        var known = fit.Factor(all);
        List<FittedSignal> signals = [];
        void Add(string name, Func<Component, bool> isPart)
        {
            int[] parts = [.. all.Where((_, m) => components[m].Kind != ComponentKind.Correction && isPart(components[m]))];
            if (parts.Length > 0 && !signals.Exists(signal => signal.Name == name))
            {
                signals.Add(new(name, new(parts.Sum(i => fit.X[i]), known ? Sigma(parts) : double.PositiveInfinity)));
            }
        }

        foreach (var (name, parts) in MetaboliteNames.Sums)
        {
            Add(name, each => parts.Contains(each.Name) || each.Name == name);
        }

        var inOrder = components.OrderBy(each => each.Kind).ThenBy(each => each.Name, StringComparer.OrdinalIgnoreCase);
        foreach (var component in inOrder)
        {
            Add(component.ReportedAs, each => each.ReportedAs == component.ReportedAs);
        }

        return signals;
    }

    private double Sigma(int[] parts)
    {
        var (sum, growth, total) = (new double[fit.X.Length], new double[fit.X.Length], parts.Sum(i => fit.X[i]));
        foreach (var i in parts)
        {
            (sum[i], growth[i]) = (1, total > 0 ? fit.X[i] / total : 1.0 / parts.Length);
        }

        var solved = fit.Solve(sum);
        var response = 1 - fit.Constraints.Sum(row => Columns.Dot(row, solved) * Columns.Dot(row, growth));
        return Math.Sqrt(fit.Covariance(solved, solved)) / Math.Max(response, 1e-3);
    }
}
