using System.Text.Json.Serialization;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Engine;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Studies.Calibrations;

namespace ThermoMonitor.Daemon.Commands.Calibrations;

/// <summary>One reference's line as the calibration file has it.</summary>
internal sealed record FittedLine(
    double InterceptC, double InterceptSigmaC, double SlopeCPerPpm, double SlopeSigmaCPerPpm, double ResidualSdC, int Points);

/// <summary>A calibration fitted to probe temperatures, in the form that <see cref="CalibrationFile"/> reads.</summary>
internal sealed record SiteCalibration(
    int SchemaVersion,
    string Name,
    Dictionary<string, FittedLine?> References,
    double ValidFromC,
    double ValidToC,
    double AccuracyC,
    int Recordings,
    IReadOnlyList<string> Warnings)
{
    // Beyond these the recordings and the probe do not tell one story.
    private const double WorstScatterC = 2;
    private const double WorstSlopeError = 0.1;

    /// <exception cref="NoResultException">No reference gives a line that can be trusted.</exception>
    public static SiteCalibration Fit(
        string name, IReadOnlyList<(ProbedRecording Row, ScanSummary Summary)> scans, double probeAccuracyC)
    {
        var warnings = scans.Where(scan => scan.Summary.Refusal is not null)
            .Select(scan => $"Line {scan.Row.Line} was left out. {scan.Summary.Refusal}")
            .Concat(scans.Where(
                scan => scan.Summary.MaxC - scan.Summary.MinC > 3 + (8 * scan.Summary.SigmaC * Math.Sqrt(scan.Summary.Accepted)))
                .Select(scan => $"Line {scan.Row.Line}: The temperature changed during the recording; its mean was used."))
            .ToList();
        var fits = new Dictionary<Metabolite, CalibrationFit>();
        foreach (var metabolite in Enum.GetValues<Metabolite>())
        {
            var usable = scans.Where(
                scan => scan.Summary is { Refusal: null } summary && summary.References[metabolite] is not null).ToList();
            var fit = CalibrationFit.Of(
                usable.ConvertAll(scan => new ProbePoint(scan.Row.ProbeC, scan.Summary.References[metabolite]!.WaterShiftPpm)));
            if (Fault(fit, metabolite, usable.ConvertAll(scan => scan.Row.Line)) is { } fault)
            {
                warnings.Add($"{metabolite.Name()} has no line: {fault}");
            }
            else
            {
                fits[metabolite] = fit!;
            }
        }

        if (fits.Count == 0)
        {
            throw new NoResultException($"No calibration can be fitted. {string.Join(" ", warnings.SkipLast(2))}");
        }

        if (fits.Values.Min(fit => fit.Points.Count) is < 5 and var few)
        {
            warnings.Add($"Errors from {few} recordings are themselves rough, and may be far too small. Use six or more.");
        }

        // The range is where every line has points; the scatter stands for what changes from scan to scan.
        var fromC = fits.Values.Max(fit => fit.Points.Min(point => point.TemperatureC));
        var toC = fits.Values.Min(fit => fit.Points.Max(point => point.TemperatureC));
        return new SiteCalibration(
            CalibrationFile.SchemaVersion,
            name,
            Enum.GetValues<Metabolite>()
                .ToDictionary(Names.Name, each => fits.TryGetValue(each, out var fit) ? Describe(fit) : null),
            fromC,
            toC > fromC
                ? toC
                : throw new NoResultException("The references share no range of temperatures. Use one phantom throughout."),
            double.Hypot(probeAccuracyC, fits.Values.Average(fit => fit.ResidualSdC)),
            scans.Count(scan => scan.Summary.Refusal is null),
            warnings);
    }

    private static FittedLine Describe(CalibrationFit fit) =>
        new(
            fit.InterceptC.Value,
            fit.InterceptC.Sigma,
            fit.SlopeCPerPpm.Value,
            fit.SlopeCPerPpm.Sigma,
            fit.ResidualSdC,
            fit.Points.Count);

    private static string? Fault(CalibrationFit? fit, Metabolite metabolite, List<int> lines)
    {
        if (fit is null)
        {
            return $"it needs {CalibrationFit.FewestPoints} recordings that show it, spanning {CalibrationFit.NarrowestRangeC} °C or more, and "
                + $"{lines.Count} show it. Add recordings at other temperatures.";
        }

        var worst = fit.Points.Index()
            .MaxBy(point => Math.Abs(fit.Line.TemperatureC(point.Item.WaterShiftPpm) - point.Item.TemperatureC));
        return !(fit.ResidualSdC < WorstScatterC)
            ? $"its points scatter by {fit.ResidualSdC:F1} °C, most of all on line {lines[worst.Index]}. Check the probe's "
                + "temperatures."
            : !fit.Line.IsPlausibleFor(metabolite)
            ? $"intercept {fit.InterceptC.Value:F1} °C and slope {fit.SlopeCPerPpm.Value:F1} °C/ppm are too far from any "
                + "published. Check that each temperature is beside its own recording."
            : fit.SlopeCPerPpm.Sigma > WorstSlopeError * fit.SlopeCPerPpm.Value
            ? $"its slope is known only to ± {fit.SlopeCPerPpm.Sigma:F0} °C/ppm. Add recordings over a wider range of "
                + "temperatures."
            : null;
    }
}

[JsonSerializable(typeof(SiteCalibration))]
internal sealed partial class CalibrationJson : JsonSerializerContext;
