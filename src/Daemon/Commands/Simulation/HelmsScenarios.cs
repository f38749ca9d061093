using System.CommandLine;
using System.Text.Json.Nodes;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Acquisition.Simulation.Exams;
using ThermoMonitor.Daemon.Commands.Analysis;
using ThermoMonitor.Daemon.Commands.CommandLine;

namespace ThermoMonitor.Daemon.Commands.Simulation;

/// <summary>The two scenarios of <c>simulate</c> that are not scans: an exam for <c>quantify</c>, and a cohort study.</summary>
internal static class HelmsScenarios
{
    public const string Names = "exam (to a folder), cohort (to a CSV file)";

    public static bool Has(string scenario) => scenario.ToUpperInvariant() is "EXAM" or "COHORT";

    public static void RefuseScanOptions(ParseResult parsed, params Option[] options)
    {
        if (Array.Find(options, option => parsed.GetResult(option) is not null) is { } given)
        {
            throw new InputException(
                $"{given.Name} does not apply to this scenario, which follows Helms's protocol. Leave it out.");
        }
    }

    public static void Write(string scenario, string output, int seed, bool asJson)
    {
        var isExam = scenario.Equals("exam", StringComparison.OrdinalIgnoreCase);
        var path = isExam && output.Length > 0 ? SimulatedExam.Write(output, seed) : WriteCohort(output, seed);
        if (asJson)
        {
            AnalysisJson.Print(new JsonObject { ["schemaVersion"] = 1, [isExam ? "exam" : "cohort"] = path });
            return;
        }

        Console.WriteLine(isExam
            ? $"Wrote an exam, and its truth.csv. Try: thermomonitor quantify {path}"
            : $"Wrote the water content of {SimulatedCohort.Subjects} subjects, by Helms's three methods, to {path}.");
    }

    private static string WriteCohort(string path, int seed)
    {
        RecordingArguments.CheckOutput(path);
        var rows = SimulatedCohort.Study(seed);
        using var file = File.CreateText(path);
        var csv = new CsvWriter(file);
        csv.WriteRow(
            "method", "hardwareChange", "region", "subjects",
            "truePercent", "meanPercent", "sdPercent", "cvPercent", "biasPercent");
        foreach (var row in rows)
        {
            double[] figures = [row.Truth, row.Mean, row.Sd, row.CvPercent, row.BiasPercent];
            csv.WriteRow(
                [(int)row.Method, row.Group, row.Region, row.Subjects, .. figures.Select(each => (object)Math.Round(each, 2))]);
        }

        return path;
    }
}
