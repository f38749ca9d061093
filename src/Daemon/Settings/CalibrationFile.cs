using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Studies.Calibrations;

namespace ThermoMonitor.Daemon.Settings;

/// <summary>
/// What <c>--calibration</c> names: a published calibration, or a file that <c>calibrate</c> or a person wrote.
/// </summary>
internal static class CalibrationFile
{
    public const int SchemaVersion = 1;

    public static IReadOnlyList<Calibration> Published { get; } =
        [Calibration.Zhu2008, Calibration.DongPhantom, Calibration.Cady1995];

    public static Calibration Resolve(string nameOrPath)
    {
        var name = nameOrPath.Trim();
        if (Published.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } published)
        {
            return published;
        }

        return File.Exists(nameOrPath)
            ? Read(nameOrPath)
            : throw new InputException(
                $"{nameOrPath}: No such calibration or file. Give {string.Join(", ", Published.Select(each => each.Name))}, "
                + "or a file written by 'thermomonitor calibrate'.");
    }

    private static Calibration Read(string path)
    {
        var file = TypedJson.Read(path, SchemaVersion).Allow(
            "schemaVersion", "name", "references", "validFromC", "validToC", "accuracyC",
            "recordings", "warnings", "warningCodes");
        var references = file.Object("references")?.Allow("NAA", "Cr", "Cho") ?? throw file.Missing("references");
        var calibration = new Calibration
        {
            Name = file.Text("name") ?? Path.GetFileNameWithoutExtension(path),
            Naa = Line(references.Object("NAA")),
            Cr = Line(references.Object("Cr")),
            Cho = Line(references.Object("Cho")),
            ValidFromC = file.Number("validFromC") ?? throw file.Missing("validFromC"),
            ValidToC = file.Number("validToC") ?? throw file.Missing("validToC"),
            AccuracyC = file.Positive("accuracyC") ?? throw file.Missing("accuracyC"),
        };
        if (calibration is { Naa: null, Cr: null, Cho: null })
        {
            throw file.Error("'references' is empty. Give a line for NAA, Cr or Cho.");
        }

        if (calibration.ValidFromC >= calibration.ValidToC)
        {
            throw file.Error("'validFromC' must be below 'validToC'.");
        }

        // A slip of the keyboard here would become a wrong temperature everywhere.
        foreach (var metabolite in Enum.GetValues<Metabolite>())
        {
            if (calibration[metabolite] is { } line && !line.IsPlausibleFor(metabolite))
            {
                var usual = Calibration.Zhu2008[metabolite]!;
                throw file.Error(
                    $"The line for {metabolite.Name()} is too far from any published one to be right. Check it against "
                    + $"interceptC {usual.InterceptC} and slopeCPerPpm {usual.SlopeCPerPpm}; the slope is given as a positive "
                    + "number.");
            }
        }

        return calibration;
    }

    private static CalibrationLine? Line(TypedJson? line) => line is null
        ? null
        : new CalibrationLine(
            line.Allow("interceptC", "interceptSigmaC", "slopeCPerPpm", "slopeSigmaCPerPpm", "residualSdC", "points")
                .Number("interceptC") ?? throw line.Missing("interceptC"),
            line.Number("slopeCPerPpm") ?? throw line.Missing("slopeCPerPpm"));
}
