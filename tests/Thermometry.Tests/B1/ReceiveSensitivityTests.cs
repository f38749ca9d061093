using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.B1;

public sealed class ReceiveSensitivityTests(ITestOutputHelper output)
{
    private static readonly Scenario Long = new() { Transients = 128 };

    [Theory]
    [InlineData(WaterSource.SameFid, false)]
    [InlineData(WaterSource.SameFid, true)]
    [InlineData(WaterSource.Residual, false)]
    [InlineData(WaterSource.Interleaved, false)]
    public void A_loss_of_30_percent_is_read_as_that(WaterSource water, bool gradual)
    {
        double Gain(int i) => gradual ? Math.Clamp(1 - ((i - 40) / 100.0), 0.7, 1) : i < 50 ? 1 : 0.7;
        var read = Scanned
            .Seeds(Long with { Water = water, Disturbances = i => new() { Gain = Gain(i) } }, 4)
            .ConvertAll(s => s.Readings[^1].RelativeSensitivity!.Value);
        output.WriteLine($"{read.Min():F3} to {read.Max():F3}");
        Assert.All(read, value => Assert.Equal(0.7, value, 0.04));
    }

    [Theory]
    [InlineData(WaterSource.SameFid, true)]
    [InlineData(WaterSource.SameFid, false)]
    [InlineData(WaterSource.Residual, true)]
    public void Heating_is_not_a_coil_fault(WaterSource water, bool losesMagnetisation)
    {
        var scan = Scanned.Of(
            Long with
            {
                Water = water,
                LosesMagnetisation = losesMagnetisation,
                TemperatureC = s => Math.Clamp(7 + (s / 2), 37, 60),
            });
        output.WriteLine(
            $"{scan.Readings.Min(r => r.RelativeSensitivity):F3} to {scan.Readings.Max(r => r.RelativeSensitivity):F3}");
        Assert.All(scan.Usable, reading => Assert.Equal(1, reading.RelativeSensitivity!.Value, 0.1));
    }

    [Fact]
    public void A_gross_loss_early_in_a_suppressed_scan_is_seen_at_once()
    {
        var scan = Scanned.Of(
            new Scenario
            {
                Transients = 45,
                Water = WaterSource.Residual,
                Disturbances = i => new() { Gain = i < 25 ? 1 : 0.3 },
            });
        Assert.All(scan.Usable.Where(r => r.Index > 33), r => Assert.Equal(0.3, r.RelativeSensitivity!.Value, 0.1));
    }

    [Fact]
    public void A_coil_fault_is_seen_in_hot_tissue_too()
    {
        var scan = Scanned.Of(
            Long with
            {
                TemperatureC = s => Math.Clamp(27 + (s / 2), 37, 60),
                Disturbances = i => new() { Gain = i < 90 ? 1 : 0.7 },
            });
        Assert.Equal(0.7, scan.Readings[^1].RelativeSensitivity!.Value, 0.04);
    }

    [Fact]
    public void The_exams_first_scan_stays_the_yardstick()
    {
        var exam = Scanned.Of(new Scenario { Transients = 20 }).Engine.CarryOver();
        var weaker = new Scenario { Transients = 20, Disturbances = _ => new() { Gain = 0.7 } };
        Assert.Equal(0.7, Scanned.Of(weaker, exam: exam).Readings[^1].RelativeSensitivity!.Value, 0.02);
        Assert.Equal(1, Scanned.Of(weaker with { EchoTimeMs = 288 }, exam: exam).Readings[^1].RelativeSensitivity!.Value, 0.02);
    }
}
