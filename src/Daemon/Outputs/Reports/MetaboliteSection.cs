using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>The table of metabolites, in any report.</summary>
internal static class MetaboliteSection
{
    public static Html Of(ScanSummary? summary) => summary switch
    {
        { Metabolites: { } levels } => $"{Of(levels, summary.LacToNaa, summary.LacToNaaSigma)}{Notes(summary)}",
        { MetaboliteWarnings.Count: > 0 } => $"<section><h2>No metabolites</h2>{Notes(summary)}</section>",
        _ => Html.Empty,
    };

    public static Html Of(
        IReadOnlyDictionary<string, MetaboliteLevel> metabolites, double? lacToNaa, double? lacToNaaSigma) => $"""
        <section class="long"><h2>Metabolites</h2>
        <p><strong>Lac/NAA {lacToNaa:F2}</strong> ± {lacToNaaSigma:F2} (1 SD), as a ratio of concentrations.</p>
        <div class="pair">{Html.Join(metabolites.Chunk(Math.Max(1, (metabolites.Count + 1) / 2)), Table)}</div>
        <p>CRLB is the Cramér-Rao lower bound of the random error. A value marked ? has one over
        {MetaboliteTable.WidestUsablePercent} %, too wide to use it alone, or comes from a poor fit.</p></section>
        """;

    private static Html Notes(ScanSummary summary) => Html.Join(summary.MetaboliteWarnings, text => $"<p>{text}</p>");

    private static Html Table(KeyValuePair<string, MetaboliteLevel>[] rows) => $"""
        <div><table class="numbers">
        <tr><th>Signal</th><th>mM</th><th>/ tCr</th><th>CRLB (%)</th></tr>
        {Html.Join(rows, row => Row(row.Key, row.Value))}
        </table></div>
        """;

    private static Html Row(string name, MetaboliteLevel level) => $"""
        <tr class="{(level.Reliable ? "chosen" : "unreliable")}"><td>{name}{(level.Reliable ? "" : " ?")}</td>
        <td>{level.ConcentrationMM:F2}</td><td>{level.RatioToTCr:F3}</td><td>{level.CrlbPercent:F0}</td></tr>
        """;
}
