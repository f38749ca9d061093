namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>
/// Minimises over one positive parameter with no starting guess, and never fails to return: a live fit must not throw, as
/// MathNet's minimisers do when the least cost lies at a bound or is not finite.
/// </summary>
internal static class ScaleSearch
{
    private const int GridSteps = 48;
    private const int Refinements = 32;
    private const double Golden = 0.618_033_988_749_895;

    /// <summary>The best of a logarithmic grid, refined by golden section.</summary>
    public static double Minimise(Func<double, double> cost, double from, double to)
    {
        var step = Math.Pow(to / from, 1.0 / GridSteps);
        var best = Enumerable.Range(0, GridSteps + 1).Select(i => from * Math.Pow(step, i)).MinBy(cost);
        var (low, high) = (Math.Max(from, best / step), Math.Min(to, best * step));
        for (var i = 0; i < Refinements; i++)
        {
            var (left, right) = (high - (Golden * (high - low)), low + (Golden * (high - low)));
            (low, high) = cost(left) < cost(right) ? (low, right) : (left, high);
        }

        return (low + high) / 2;
    }
}
