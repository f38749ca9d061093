using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Engine;

public sealed class WarningsTests
{
    [Fact]
    public void Each_warning_and_reason_has_its_code()
    {
        var held = Scanned.Of(Scenario.Named("held") with { Transients = 8, TemperatureC = _ => 45 });

        Assert.Equal(["held", "extrapolated"], held.Summary.WarningCodes);
        Assert.Equal(2, held.Summary.Warnings.Count);
        Assert.Equal("held", held.Readings[^1].ReasonCode);
    }

    [Fact]
    public void A_remedy_names_an_option_only_if_the_caller_has_one()
    {
        var scenario = new Scenario { Water = WaterSource.Held, HasReference = false, Transients = 4 };
        var plain = Scanned.Of(scenario).Summary;
        var worded = Scanned.Of(scenario, settings: new() { InputWords = new() { AsWaterReference = "with -w" } }).Summary;

        Assert.Equal("no-water", plain.RefusalCode);
        Assert.EndsWith("Give the unsuppressed scan as the water reference.", plain.Refusal);
        Assert.EndsWith("Give the unsuppressed scan with -w.", worded.Refusal);
    }
}
