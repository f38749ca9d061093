using ThermoMonitor.Daemon.Commands.Analysis;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Outputs.Reports;

namespace ThermoMonitor.Daemon.Commands.Fit;

/// <summary>What <c>fit --report</c> writes. A refused fit is drawn too, since the picture shows why.</summary>
internal static class FitReport
{
    public static void Write(string path, FittedRecording fitted, string? water)
    {
        var (study, scan, curves) = (fitted.Study, fitted.Scan, fitted.Study.Fit.Curves());
        (string Label, string? Text)[] facts =
        [
            ("Frequency", $"{scan.FrequencyMHz:F2} MHz"),
            ("TE", scan.EchoTimeMs is { } echoMs ? $"{echoMs:0.#} ms" : null),
            ("Transients", $"{fitted.Mean.Transients}"),
            ("Basis", fitted.Basis),
            ("Line width", $"{study.Fit.LinewidthHz:F1} Hz"),
            ("SNR", $"{study.Fit.Snr:F0}"),
            ("Residual over noise", $"{study.Fit.ResidualOverNoise:F2}"),
        ];

        string WithoutFolders(string text) => AnalysisReport.WithoutFolders(text, water, fitted.Input);
        var (refusal, table) = study.Refusal is { } why
            ? ((Html)$"""<h2>No result</h2><p class="warning">{why.Text}</p>""", Html.Empty)
            : (Html.Empty, MetaboliteSection.Of(study.Metabolites, study.LacToNaa?.Value, study.LacToNaa?.Sigma));
        Html main = $"""
            {refusal}
            <section><h2>Spectrum and fit</h2><figure>{MetaboliteCharts.Fit(curves)}
            <figcaption>Data (grey), fit (red) and baseline (blue), with the residual above.</figcaption></figure>
            {Html.Join(study.Notices, each => $"""<p class="warning">{WithoutFolders(each.Text)}</p>""")}</section>
            {table}
            <section><h2>Each signal</h2><figure>{MetaboliteCharts.Signals(curves)}
            <figcaption>Each fitted signal, all on one scale.</figcaption></figure></section>
            """;
        var page =
            ReportPage.Of(WithoutFolders(fitted.Input), facts, main, $"Fitted by ThermoMonitor version {Product.Version}.");
        File.WriteAllText(path, page.ToString());
    }
}
