using System.Text.Json;
using ThermoMonitor.Daemon.Outputs.Reports;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Commands.Analysis;

/// <summary>What <c>analyze --report</c> writes.</summary>
internal static class AnalysisReport
{
    /// <summary>A report is passed around, and folders are often named after the patient.</summary>
    public static string WithoutFolders(string text, params string?[] inputs) => inputs
        .Select(input => Path.GetDirectoryName(input?.TrimEnd(Path.DirectorySeparatorChar)))
        .Where(folder => folder?.Length > 1)
        .Aggregate(text, (rest, folder) => rest.Replace(folder + Path.DirectorySeparatorChar, ""));

    public static void Write(string path, AnalyzedRecording analysis, string? water, ChosenSettings settings)
    {
        string WithoutFolders(string text) => AnalysisReport.WithoutFolders(text, water, analysis.Input);

        var scan = analysis.Header.Scan;
        Report.Write(path, new()
        {
            Title = WithoutFolders(analysis.Input),
            Facts =
            [
                ("Scanner", analysis.Header.StationName),
                ("Protocol", analysis.Header.ProtocolName),
                ("Frequency", $"{scan.FrequencyMHz:F2} MHz"),
                ("TE", scan.EchoTimeMs is { } echoMs ? $"{echoMs:0.#} ms" : null),
                ("TR", scan.RepetitionTimeS is { } repetitionS ? $"{repetitionS:0.###} s" : null),
                ("Analysed", $"{DateTime.UtcNow:yyyy-MM-dd HH:mm} UTC"),
            ],
            Summary = analysis.Summary with { Warnings = [.. analysis.Summary.Warnings.Select(WithoutFolders)] },
            Readings = analysis.Readings,
            Alarms = analysis.Alarms,
            Spectrum = analysis.Thermometer.Spectrum(averaged: true),
            Calibration = settings.Thermometer.Calibration,
            Settings = JsonSerializer.SerializeToElement(settings.Monitor, WireJson.Instance.MonitorSettings),
        });
    }
}
