using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Calibrations;

/// <summary>How far water lay from one reference at a temperature that a probe measured.</summary>
internal readonly record struct ProbePoint(double TemperatureC, double WaterShiftPpm);

/// <summary>One reference's calibration line, fitted to probe temperatures.</summary>
/// <param name="InterceptC">The intercept.</param>
/// <param name="SlopeCPerPpm">The slope, as a positive number.</param>
/// <param name="ResidualSdC">The scatter about the line.</param>
/// <param name="Points">What it was fitted to.</param>
internal sealed record CalibrationFit(
    ValueWithSigma InterceptC, ValueWithSigma SlopeCPerPpm, double ResidualSdC, IReadOnlyList<ProbePoint> Points)
{
    public const int FewestPoints = 3;
    public const double NarrowestRangeC = 3;

    public CalibrationLine Line => new(InterceptC.Value, SlopeCPerPpm.Value);

    /// <summary>
    /// Fits shift against temperature and inverts the line: the noise is in the shift, and would flatten a line fitted the
    /// other way round. Null if the points are too few or too close to give a slope and its error.
    /// </summary>
    public static CalibrationFit? Of(IReadOnlyList<ProbePoint> points)
    {
        if (points.Count < FewestPoints || points.Max(p => p.TemperatureC) - points.Min(p => p.TemperatureC) < NarrowestRangeC)
        {
            return null;
        }

        var (meanC, meanPpm) = (points.Average(p => p.TemperatureC), points.Average(p => p.WaterShiftPpm));
        var spread = points.Sum(p => Math.Pow(p.TemperatureC - meanC, 2));
        var ppmPerC = points.Sum(p => (p.TemperatureC - meanC) * (p.WaterShiftPpm - meanPpm)) / spread;
        var sdPpm = Math.Sqrt(
            points.Sum(p => Math.Pow(p.WaterShiftPpm - meanPpm - (ppmPerC * (p.TemperatureC - meanC)), 2)) / (points.Count - 2));

        // About the centroid, slope and level are independent.
        var slope = -1 / new ValueWithSigma(ppmPerC, sdPpm / Math.Sqrt(spread));
        var rise = slope * new ValueWithSigma(meanPpm, sdPpm / Math.Sqrt(points.Count));
        return new CalibrationFit(rise with { Value = meanC + rise.Value }, slope, Math.Abs(sdPpm * slope.Value), points);
    }
}
