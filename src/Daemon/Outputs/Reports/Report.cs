using System.Text.Json;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>One self-contained, printable HTML file about one scan.</summary>
internal sealed class Report
{
    private const int RejectionsListed = 100;

    private readonly ReportContent _content;
    private readonly TrendBuffer _trend = new();
    private readonly List<Reading> _rejections = [];
    private readonly int _rejected;

    private Report(ReportContent content)
    {
        _content = content;
        foreach (var reading in content.Readings)
        {
            _trend.Add(reading);
            if (reading.Status == ReadingStatus.Rejected && _rejected++ < RejectionsListed)
            {
                _rejections.Add(reading);
            }
        }
    }

    public static void Write(string path, ReportContent content) => File.WriteAllText(path, Render(content));

    public static string Render(ReportContent content) => new Report(content).Page().ToString();

    private Html Page() => ReportPage.Of(
        _content.Title,
        _content.Facts,
        Sections(),
        $"Readings by ThermoMonitor version {_content.Version ?? "–"}; report by version {Product.Version}.");

    private Html Sections() => $"""
        {Result()}
        {TrendSection()}
        {HistogramSection()}
        {SpectrumSection()}
        {(_content.Summary is { Refusal: null, Weightings.Count: > 0 } summary ? Estimates(summary) : Html.Empty)}
        {MetaboliteSection.Of(_content.Summary)}
        {Alarms()}
        {Rejections()}
        <div class="pair">{Calibration()}{Settings()}</div>
        """;

    private bool IsAblation =>
        _content.Settings.TryGetProperty("profile", out var profile) && profile.ValueEquals(Profile.Ablation.Name());

    private Html Result() => _content.Summary switch
    {
        null => $"""<p class="warning">This session has no result: it is still running, or was interrupted.</p>""",
        { Refusal: { } refusal } => $"""<section><h2>No temperature</h2><p class="warning">{refusal}</p></section>""",
        var summary => ReportResult.Of(summary, leadsWithPeak: IsAblation),
    };

    private Html TrendSection()
    {
        var points = _trend.From(0);
        if (points.Count(point => point.TrackedC is not null) < 2)
        {
            return $"<section><h2>Trend</h2><p>Fewer than two transients gave a temperature, so there is no trend.</p></section>";
        }

        var limits = Array.ConvertAll(
            ["temperatureLowC", "temperatureHighC"], name => _content.Setting("alarms", name)?.GetDouble());
        return $"""
            <section><h2>Trend</h2><figure>{ReportCharts.Trend(points, [.. limits.OfType<double>()])}
            <figcaption>The tracked temperature with ± 2 SD of its random error; grey where water is held.
            {(points.Any(point => point.T10C > point.T90C) ? "The orange band runs from T90 to T10." : "")}
            Each point is one reading{(_trend.Stride > 1 ? $", one shown of every {_trend.Stride}" : "")}.
            </figcaption></figure></section>
            """;
    }

    private Html HistogramSection() => _content.Spectrum?.Histogram is not { Shares.Count: > 1 } histogram ? Html.Empty : $"""
        <section><h2>Inside the voxel</h2><figure>{ReportCharts.Histogram(histogram)}
        <figcaption>The share of the voxel in each degree, at the last transient.</figcaption></figure></section>
        """;

    private Html SpectrumSection() => _content.Spectrum is not { Ppm.Count: > 0 } spectrum ? Html.Empty : $"""
        <section><h2>Spectrum and fit</h2><figure>{ReportCharts.Spectrum(spectrum)}
        <figcaption>The aligned average (grey) and its fit (red).</figcaption></figure></section>
        """;

    private Html Estimates(ScanSummary summary)
    {
        var chosen = _content.Setting("thermometry", "weighting")?.GetString();
        return $"""
            <div class="pair">
            <section><h2>References</h2><table class="numbers">
            <tr><th>Singlet</th><th>°C</th><th>SD</th><th>Weight</th><th>Width (Hz)</th></tr>
            {Html.Join(Enum.GetValues<Metabolite>(), Reference)}
            </table></section>
            <section><h2>Weightings</h2><table class="numbers">
            <tr><th>Weighting</th><th>°C</th></tr>
            {Html.Join(summary.Weightings, pair => Weighted(pair.Key.Name(), pair.Value))}
            </table></section>
            </div>
            """;

        Html Reference(Metabolite metabolite) => summary.References[metabolite] is { } r
            ? (Html)$"""
                <tr><td>{metabolite.Name()}</td><td>{r.TemperatureC:F2}</td><td>{r.SigmaC:F2}</td>
                <td>{r.Weight:P0}</td><td>{r.LinewidthHz:F1}</td></tr>
                """
            : $"""<tr><td>{metabolite.Name()}</td><td colspan="4">not found</td></tr>""";

        Html Weighted(string name, double temperatureC) => name == chosen
            ? (Html)$"""<tr class="chosen"><td>{name} (used)</td><td>{temperatureC:F2}</td></tr>"""
            : $"<tr><td>{name}</td><td>{temperatureC:F2}</td></tr>";
    }

    private Html Alarms() => Listing(
        "Alarm log",
        ["Time (s)", "Alarm", "State", "Priority", "Message"],
        [.. _content.Alarms.Select(a => new[] { $"{a.TimeS:F1}", a.Name.Name(), a.State.Name(), a.Priority.Name(), a.Message })]);

    private Html Rejections() => Listing(
        _rejected > RejectionsListed
            ? $"Rejected transients: the first {RejectionsListed} of {_rejected}"
            : "Rejected transients",
        ["Index", "Time (s)", "Reason"],
        [.. _rejections.Select(reading => new[] { $"{reading.Index}", $"{reading.TimeS:F1}", reading.Reason ?? "" })]);

    private static Html Listing(string title, string[] headings, string[][] rows) => rows.Length == 0
        ? (Html)$"<section><h2>{title}</h2><p>None.</p></section>"
        : $"""
            <section class="long"><h2>{title}</h2><table class="listing">
            <thead><tr>{Html.Join(headings, heading => $"<th>{heading}</th>")}</tr></thead>
            {Html.Join(rows, row => $"<tr>{Html.Join(row, cell => $"<td>{cell}</td>")}</tr>")}
            </table></section>
            """;

    private Html Calibration()
    {
        var calibration = _content.Calibration;
        return $"""
            <section><h2>Calibration: {calibration.Name}</h2><table class="numbers">
            <tr><th>Singlet</th><th>Intercept (°C)</th><th>Slope (°C/ppm)</th></tr>
            {Html.Join(Enum.GetValues<Metabolite>(), m => Line(m, calibration[m]))}
            </table>
            <p>T = intercept − slope × (water ppm − singlet ppm). Taken to hold from {calibration.ValidFromC:0.#} to
            {calibration.ValidToC:0.#} °C; beyond that range temperatures are extrapolated.</p></section>
            """;

        static Html Line(Metabolite metabolite, CalibrationLine? line) =>
            $"<tr><td>{metabolite.Name()}</td><td>{line?.InterceptC:F4}</td><td>{line?.SlopeCPerPpm:F2}</td></tr>";
    }

    // Ports and folders have no bearing on the numbers.
    private Html Settings()
    {
        var settings = _content.Settings.EnumerateObject()
            .Where(group => group.Name is "profile" or "thermometry" or "alarms")
            .SelectMany(
                group => group.Value.ValueKind == JsonValueKind.Object ? [.. group.Value.EnumerateObject()] : new[] { group })
            .Where(setting => setting.Value.ValueKind is not (JsonValueKind.Null or JsonValueKind.False));
        return $"""
            <section><h2>Settings</h2><table class="numbers">
            {Html.Join(settings, setting => $"<tr><td>{setting.Name}</td><td>{setting.Value.ToString()}</td></tr>")}
            </table></section>
            """;
    }
}
