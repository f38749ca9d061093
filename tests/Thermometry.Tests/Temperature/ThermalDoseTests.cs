using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry.Tests.Temperature;

public sealed class ThermalDoseTests
{
    [Theory]
    [InlineData(36.9, 0)]
    [InlineData(41, 1 / 16.0)]
    [InlineData(43, 1)]
    [InlineData(50, 128)]
    public void A_minute_counts_as_Sapareto_and_Dewey_say(double temperatureC, double minutes) =>
        Assert.Equal(minutes, ThermalDose.Rate(temperatureC), 1e-12);

    [Fact]
    public void An_ablations_dose_is_that_of_its_true_course()
    {
        var scan = Scanned.Of(Scenario.Named("ablation"));
        Assert.InRange(scan.Summary.Cem43Min!.Value / scan.TrueC.Sum(c => ThermalDose.Rate(c) * 1.5 / 60), 0.85, 1.15);
        Assert.False(scan.Summary.Cem43IsLowerBound);
    }

    [Fact]
    public void A_gap_makes_the_dose_a_lower_bound()
    {
        var scan = Scanned.Of(
            new Scenario
            {
                Transients = 41,
                TemperatureC = _ => 44,
                BoundC = 0.02,
            },
            edit: (i, r) => r.TimeS += i > 20 ? 600 : 0);
        Assert.False(scan.Readings[20].Cem43IsLowerBound);
        Assert.True(scan.Readings[21].Cem43IsLowerBound);
        Assert.Equal(2, scan.Summary.Cem43Min!.Value, 0.1);
    }
}
