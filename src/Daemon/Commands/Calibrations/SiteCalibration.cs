using System.Text.Json.Serialization;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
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
    int Recordings) : ResultWithWarnings
{
    public static SiteCalibration Of(string name, ProbeCalibration fitted) => new(
        CalibrationFile.SchemaVersion,
        name,
        Enum.GetValues<Metabolite>().ToDictionary(Names.Name, each => Describe(fitted.Lines.GetValueOrDefault(each))),
        fitted.ValidFromC,
        fitted.ValidToC,
        fitted.AccuracyC,
        fitted.Recordings)
    {
        Notices = fitted.Notices,
    };

    private static FittedLine? Describe(CalibrationFit? fit) => fit is null
        ? null
        : new(
            fit.InterceptC.Value,
            fit.InterceptC.Sigma,
            fit.SlopeCPerPpm.Value,
            fit.SlopeCPerPpm.Sigma,
            fit.ResidualSdC,
            fit.Points.Count);
}

[JsonSerializable(typeof(SiteCalibration))]
internal sealed partial class CalibrationJson : JsonSerializerContext;
