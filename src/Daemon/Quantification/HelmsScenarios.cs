using ThermoMonitor.Acquisition.Exams;
using ThermoMonitor.Acquisition.Tables;
using ThermoMonitor.Daemon.Analysis;

namespace ThermoMonitor.Daemon.Quantification;

/// <summary>The two scenarios of <c>simulate</c> that are not scans: an exam for <c>quantify</c>, and a cohort study.</summary>
internal static class HelmsScenarios
{
    public const string Names = "exam (to a folder), cohort (to a CSV file)";

    /// <returns>What was written, in words; null if the scenario is neither of these.</returns>
    public static string? TryWrite(string scenario, string output, int seed) => scenario.ToUpperInvariant() switch
    {
        "EXAM" => $"Wrote an exam and its truth.csv. Try: thermomonitor quantify {SimulatedExam.Write(output, seed)}",
        "COHORT" => WriteCohort(output, seed),
        _ => null,
    };

    private static string WriteCohort(string path, int seed)
    {
        RecordingArguments.CheckOutput(path);
        var rows = SimulatedCohort.Study(seed);
        using var file = File.CreateText(path);
        var csv = new CsvWriter(file);
        csv.WriteRow("method", "hardwareChange", "region", "subjects", "truePercent", "meanPercent", "sdPercent", "cvPercent", "biasPercent");
        foreach (var row in rows)
        {
            double[] figures = [row.Truth, row.Mean, row.Sd, row.CvPercent, row.BiasPercent];
            csv.WriteRow([(int)row.Method, row.Group, row.Region, row.Subjects, .. figures.Select(each => (object)Math.Round(each, 2))]);
        }

        return $"Wrote the water content of {SimulatedCohort.Subjects} subjects, by Helms's three methods, to {path}.";
    }
}
