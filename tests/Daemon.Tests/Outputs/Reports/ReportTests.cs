using System.Net;
using System.Text.RegularExpressions;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Daemon.Tests.Outputs.Reports;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Report => _folder.File("report.html");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_report_is_whole_self_contained_and_shows_header_text_as_text()
    {
        var scenario = Scenario.Named("ablation") with
        {
            Disturbances = index => index == 5 ? new() { LipidAmplitude = 300 } : Disturbance.None,
        };
        var scan = scenario.Simulate(seed: 1).Recording;
        MrdFile.Write(
            _folder.File("scan.mrd"), new Recording(scan.Header with { ProtocolName = "<script>x</script>" }, scan.Readouts));

        var result = await Cli.RunAsync("analyze", _folder.File("scan.mrd"), "--profile=ablation", "--report", Report, "--json");

        var html = File.ReadAllText(Report);
        Assert.DoesNotMatch("<script|<link|src=|href=|NaN", html);
        Assert.Equal(2, Regex.Count(html, "<figure><svg"));
        Assert.Matches(@"Rejected transients</h2>[\s\S]*<td>5</td>\s*<td>7.5</td>", html);
        string[] expected =
        [
            $"{result.Json().GetProperty("maxT10C").GetDouble():F1} <small>°C",
            $"mean was {result.Json().GetProperty("temperatureC").GetDouble():F1} °C",
            "<script>x</script>", "Uncertainty budget", "limit 45 °C", ">NAA<", "a-over-sigma (used)", "inverse-variance",
            "temperature-high", "313.7584", "hysteresisC", "not a medical device",
        ];
        Assert.All(expected, text => Assert.Contains(text, WebUtility.HtmlDecode(html)));
    }

    [Fact]
    public async Task A_refused_scan_gets_a_report_that_says_why_and_gives_no_number()
    {
        var scan = Prerequisite.SharedData("real/philips-3t-metabolite-nulled/metab.SDAT");

        var result = await Cli.RunAsync("analyze", scan, "--water", scan.Replace("metab.SDAT", "water.SDAT"), "--report", Report);

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("<h2>No temperature</h2>", File.ReadAllText(Report));
        Assert.DoesNotContain("philips-3t", File.ReadAllText(Report));
        Assert.DoesNotContain("class=\"result\"", File.ReadAllText(Report));
    }
}
