using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Daemon.Commands.Calibrations;

/// <summary>One recording, and the temperature that a probe measured during it.</summary>
internal sealed record ProbedRecording(int Line, string Input, string? Water, double ProbeC)
{
    /// <summary>The part of the recording that the probe's value is of, in its readings' time; null for all of it.</summary>
    public (double FromS, double ToS)? Window { get; init; }
}

/// <summary>The table that <c>calibrate</c> reads.</summary>
internal static class CalibrationTable
{
    private static readonly CsvColumn Input = new("recording", "file", "path", "input", "fileName", "scan", "metab", "spectrum");
    private static readonly CsvColumn Water = new("water", "waterFile", "waterPath", "waterReference", "reference");

    private static readonly CsvColumn Probe = new(
        "probeC", "temperatureC", "probeTemperatureC", "probeTemperature", "probe", "temperature", "tempC", "temp", "trueC", "t");

    private static readonly CsvColumn From = new("fromS"), To = new("toS");

    public static List<ProbedRecording> Read(string path)
    {
        var table = CsvTable.Read(path, Input, Probe);
        if (table.Heading(Probe)!.Replace("°", "", StringComparison.Ordinal) is [.., '(' or '[', 'F' or 'K', _])
        {
            throw FileErrors.In(path, $"'{table.Heading(Probe)}' is not in °C. Convert the column.");
        }

        return [.. table.Rows.Select(row => new ProbedRecording(
            row.Line,
            TypedPath.Resolve(
                table.Text(row, Input) ?? throw table.Error(row, "It names no recording. Fill it in, or remove the line."), path),
            table.Text(row, Water) is { } water ? TypedPath.Resolve(water, path) : null,
            table.Number(row, Probe, "°C", "C", "°") is >= 0 and <= 100 and var celsius
                ? celsius
                : throw table.Error(row, "The probe's temperature must be from 0 to 100. Give it in °C."))
        {
            Window = WindowOf(table, row),
        })];
    }

    private static (double, double)? WindowOf(CsvTable table, CsvRow row)
    {
        if (table.Text(row, From) is null && table.Text(row, To) is null)
        {
            return null;
        }

        if (table.Text(row, From) is null || table.Text(row, To) is null)
        {
            throw table.Error(row, "It has only one of 'fromS' and 'toS'. Give both, or neither.");
        }

        var (fromS, toS) = (table.Number(row, From, "s"), table.Number(row, To, "s"));
        return fromS <= toS ? (fromS, toS) : throw table.Error(row, "'fromS' is after 'toS'. Swap them.");
    }
}
