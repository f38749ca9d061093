using OxyPlot;
using OxyPlot.Annotations;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using static ThermoMonitor.Daemon.Outputs.Reports.ReportCharts;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>A fit of the whole spectrum, drawn as spectroscopists are used to seeing one.</summary>
internal static class MetaboliteCharts
{
    public static Html Fit(FitCurves curves)
    {
        double[] residual = [.. curves.Data.Zip(curves.Fit, (data, fit) => data - fit)];
        var above = curves.Data.Max() - residual.Min() + (0.06 * (curves.Data.Max() - curves.Data.Min()));
        var plot = PpmPlot(topPadding: 0.04);
        plot.Series.Add(Line(Points(curves, residual, above), Grey, 0.8));
        plot.Series.Add(Line(Points(curves, curves.Data), Grey, 0.8));
        plot.Series.Add(Line(Points(curves, curves.Baseline), Blue, 1.2));
        plot.Series.Add(Line(Points(curves, curves.Fit), Red, 1.4));
        return Svg(plot, "The spectrum, its fit, the baseline and the residual", height: 440);
    }

    public static Html Signals(FitCurves curves)
    {
        var spacing = 0.2 * curves.Signals.Select(signal => signal.Values.Max()).DefaultIfEmpty(1).Max();
        var (plot, level) = (PpmPlot(topPadding: 0.02), 0.0);
        foreach (var (name, values) in curves.Signals.OrderByDescending(signal => signal.Values.Max()))
        {
            plot.Series.Add(Line(Points(curves, values, level -= spacing), Blue, 1));
            plot.Annotations.Add(new TextAnnotation
            {
                Text = name,
                TextPosition = new(curves.Ppm[^1] + 0.35, level),
                TextHorizontalAlignment = HorizontalAlignment.Left,
                Offset = new(0, -3),
                StrokeThickness = 0,
            });
        }

        return Svg(plot, "Each fitted signal", height: 180 + (24 * curves.Signals.Count));
    }

    private static IEnumerable<DataPoint> Points(FitCurves curves, double[] values, double offset = 0) =>
        curves.Ppm.Zip(values, (ppm, value) => new DataPoint(ppm, value + offset));
}
