using ThermoMonitor.Daemon.Outputs.Reports;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Outputs.Reports;

public sealed class HotSpotReportTests
{
    [Fact]
    public void An_ablation_leads_with_the_peak_and_dose_of_its_hottest_tenth()
    {
        var summary = new ScanSummary
        {
            Transients = 80,
            TemperatureC = 41,
            MaxC = 45.5,
            MaxT10C = 59.3,
            Cem43Min = 3,
            Cem43T10Min = 4200,
            Cem43T90Min = 0.01,
            LevelEvidence = "It rests on this.",
        };

        var html = ReportResult.Of(summary, leadsWithPeak: true).ToString();

        Assert.Matches(@"(?s)class=""result"">59\.3 .*Dose 4200 CEM43 .*mean was 41\.0.*It rests on this\.", html);
        Assert.DoesNotContain("hot spot would be missed", html);
    }

    [Fact]
    public void Without_a_distribution_it_says_that_a_hot_spot_would_be_missed() => Assert.Contains(
        "hot spot would be missed",
        ReportResult.Of(new() { Transients = 8, TemperatureC = 37 }, leadsWithPeak: false).ToString());
}
