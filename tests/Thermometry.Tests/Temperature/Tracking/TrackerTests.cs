using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Tracking;

public sealed class TrackerTests(ITestOutputHelper output)
{
    private static readonly Scenario Rest = new() { Transients = 128, DriftHz = 6 };

    [Fact]
    public void At_rest_it_is_far_quieter_than_one_transient()
    {
        var scans = Scanned.Seeds(Rest, 10);
        var (ratio, covered) = (
            scans.SelectMany(scan => scan.TrackedErrors).Rms() / 0.15, scans.SelectMany(scan => scan.TrackedCovered).Share());
        output.WriteLine($"RMS over bound {ratio:F3}, covered {covered:P1}");
        Assert.InRange(ratio, 0, 0.35);
        Assert.InRange(covered, 0.9, 1);
    }

    [Theory]
    [InlineData(0.15)]
    [InlineData(0.3)]
    public void It_lets_go_at_once_after_a_step(double boundC)
    {
        var scans = Scanned.Seeds(Rest with { BoundC = boundC, TemperatureC = s => s < 120 ? 37 : 42 }, 5);
        var worst = scans.SelectMany(scan => scan.Usable.Where(r => r.Index > 80)).Max(r => Math.Abs(r.TrackedC!.Value - 42));
        output.WriteLine($"worst {worst:F2}");
        Assert.InRange(worst, 0, 1);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(1)]
    [InlineData(-5)]
    public void On_a_steady_ramp_its_errors_are_honest_and_its_rate_is_right(double cPerMin)
    {
        var scans = Scanned.Seeds(Rest with { TemperatureC = s => 40 + (cPerMin * s / 60) }, 8);
        var covered = scans.SelectMany(scan => scan.TrackedCovered).Share();
        output.WriteLine($"covered {covered:P1}");
        Assert.InRange(covered, 0.9, 1);
        Assert.All(
            scans.Select(scan => scan.Readings[^1]),
            r => Assert.Equal(cPerMin, r.RateCPerMin!.Value, 4 * r.RateSigmaCPerMin!.Value));
    }

    [Fact]
    public void Sharing_the_phase_makes_a_rate_surer_by_root_two()
    {
        var ramp = Rest with { TemperatureC = s => 37 + (s / 60) };
        var restless = ramp with { Disturbances = i => new() { WaterPhaseRad = i % 2 } };
        double Sigma(Scenario scenario) => Scanned.Seeds(scenario, 3).Min(scan => scan.Readings[^1].RateSigmaCPerMin!.Value);
        Assert.InRange(Sigma(ramp) / Sigma(restless), 0.6, 0.8);
    }

    [Fact]
    public void A_phase_that_creeps_or_jumps_is_not_read_as_heat()
    {
        var scan = Scanned.Of(
            Rest with
            {
                Transients = 300,
                Water = WaterSource.Residual,
                Disturbances = i => new() { WaterPhaseRad = i < 200 ? i / 300.0 : -1 },
            });
        Assert.InRange(scan.TrackedErrors.Skip(20).Max(Math.Abs), 0, 0.2);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(1.2)]
    public void Pooling_on_a_steep_ramp_neither_lags_with_confidence_nor_overshoots(double boundC)
    {
        var steep = new Scenario
        {
            Transients = 110,
            BoundC = boundC,
            LosesMagnetisation = false,
            TemperatureC = s => Math.Clamp((s / 2) - 1, 37, 60),
        };
        var scans = Scanned.Seeds(steep, 6);
        Assert.InRange(scans.SelectMany(scan => scan.TrackedCovered).Share(), 0.88, 1);
        Assert.All(scans, scan => Assert.InRange(scan.Summary.MaxC!.Value, 59, 62.5));

        // Where the ramp begins, a change within twice the noise cannot be known to anyone.
        var unexplained = scans.SelectMany(scan =>
            scan.TrackedErrors.Zip(scan.Usable, (e, r) => Math.Abs(e) - (3 * r.TrackedSigmaC!.Value)));
        Assert.All(unexplained, excessC => Assert.True(excessC < 2 * boundC));
    }

    [Fact]
    public void Slow_rewarming_becomes_significant()
    {
        var last = Scanned
            .Of(
                new Scenario
                {
                    Transients = 1200,
                    Points = 512,
                    TemperatureC = s => 33.5 + (s / 3600),
                })
            .Readings[^1];
        Assert.Equal(1, 60 * last.RateCPerMin!.Value, 0.15);
        Assert.InRange(60 * last.RateSigmaCPerMin!.Value, 0, 0.08);
    }
}
