using System.Text.Json.Serialization;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Daemon.Commands.Analysis;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Commands.Fit;

/// <summary>What <c>fit --json</c> prints for one input, and a row of its table. A refused fit has no numbers.</summary>
internal sealed record FitResult(int SchemaVersion, string Input, [property: JsonIgnore] int ExitCode, string? Error)
    : ResultWithWarnings
{
    public const int Version = 1;

    public string Status => Batch.Status(ExitCode);

    public Dictionary<string, MetaboliteLevel>? Metabolites { get; init; }

    public double? LacToNaa { get; init; }

    public double? LacToNaaSigma { get; init; }

    public string? Basis { get; init; }

    public int? Transients { get; init; }

    public double? LinewidthHz { get; init; }

    public double? Snr { get; init; }

    public double? ShiftPpm { get; init; }

    public double? PhaseDeg { get; init; }

    public double? ResidualOverNoise { get; init; }

    public string? RefusalCode { get; init; }

    public static FitResult Failure(string input, int exitCode, string error) => new(Version, input, exitCode, error);

    public static FitResult Of(FittedRecording fitted)
    {
        var (study, fit) = (fitted.Study, fitted.Study.Fit);
        var result = study.Refusal is { } refusal
            ? Failure(fitted.Input, ExitCodes.NoResult, $"{fitted.Input}: {refusal.Text}") with { RefusalCode = refusal.Code }
            : new(Version, fitted.Input, ExitCodes.Done, null)
            {
                Metabolites = study.Metabolites,
                LacToNaa = study.LacToNaa?.Value,
                LacToNaaSigma = study.LacToNaa?.Sigma,
                LinewidthHz = fit.LinewidthHz,
                Snr = fit.Snr,
                ShiftPpm = -fit.ShiftHz / fitted.Scan.FrequencyMHz,
                PhaseDeg = fit.PhaseDeg,
                ResidualOverNoise = fit.ResidualOverNoise,
            };
        return result with { Basis = fitted.Basis, Transients = fitted.Mean.Transients, Notices = study.Notices };
    }

    /// <summary>The fixed columns come first, and then four for each metabolite that any row has.</summary>
    public static void WriteCsv(TextWriter output, IReadOnlyList<FitResult> rows)
    {
        static IEnumerable<(string, Func<FitResult, object?>)> ColumnsOf(string name) =>
        [
            ($"{name}.amplitude", row => row.Metabolites?.GetValueOrDefault(name)?.Amplitude),
            ($"{name}.crlbPercent", row => row.Metabolites?.GetValueOrDefault(name)?.CrlbPercent),
            ($"{name}.ratioToTCr", row => row.Metabolites?.GetValueOrDefault(name)?.RatioToTCr),
            ($"{name}.concentrationMM", row => row.Metabolites?.GetValueOrDefault(name)?.ConcentrationMM),
        ];
        (string Name, Func<FitResult, object?> Value)[] columns =
        [
            ("input", row => row.Input),
            ("status", row => row.Status),
            ("lacToNaa", row => row.LacToNaa),
            ("lacToNaaSigma", row => row.LacToNaaSigma),
            ("linewidthHz", row => row.LinewidthHz),
            ("snr", row => row.Snr),
            ("unreliable", row =>
                string.Join(' ', row.Metabolites?.Where(pair => !pair.Value.Reliable).Select(pair => pair.Key) ?? [])),
            ("warningCodes", row => string.Join(' ', row.WarningCodes)),
            ("error", row => row.Error),
            .. rows.SelectMany(row => row.Metabolites?.Keys.AsEnumerable() ?? []).Distinct().SelectMany(ColumnsOf),
        ];
        var csv = new CsvWriter(output);
        csv.WriteRow(columns.Select(column => column.Name));
        foreach (var row in rows)
        {
            csv.WriteRow(columns.Select(column => column.Value(row)));
        }
    }
}

internal sealed record FitResults(int SchemaVersion, IReadOnlyList<FitResult> Recordings);

[JsonSerializable(typeof(FitResults))]
internal sealed partial class FitJson : JsonSerializerContext;
