using System.Text.Json;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Tests.Settings;

public sealed class ExamSetupTests
{
    private static readonly MonitorSettings Site = SettingsFile.Load(null, Profile.Ablation);

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"temperatureHighC": 113}""")]
    [InlineData("""{"temperatureHighC": "NaN"}""")]
    [InlineData("""{"temperatureHighC": 1e999}""")]
    [InlineData("""{"temperatureHighC": 40, "alarms": {"temperatureHighC": 50}}""")]
    [InlineData("""{"temperatureHighC": 40, "baselineC": 98.6}""")]
    [InlineData("""{"temperatureLowC": 45}""")]
    [InlineData("""{"temperatureHigh": 40}""")]
    [InlineData("""{"profile": "adult"}""")]
    [InlineData("""{"hysteresisC": null}""")]
    public void What_makes_no_sense_is_refused_and_changes_nothing(string change)
    {
        var setup = ExamSetup.DefaultOf(Site);

        Assert.Throws<InputException>(() => setup.With(JsonElement.Parse(change), Site));
        Assert.Equal(ExamSetup.DefaultOf(Site), setup);
    }

    [Fact]
    public void A_profile_brings_its_limits_wherever_it_stands_and_keeps_the_label()
    {
        var setup = ExamSetup.DefaultOf(Site)
            .With(JsonElement.Parse("""{"label": "Cot\n4"}"""), Site)
            .With(JsonElement.Parse("""{"alarms": {"temperatureHighC": 35}, "profile": "neonatal"}"""), Site);

        Assert.Equal(
            (32, 35, null, "Cot 4"), (setup.TemperatureLowC, setup.TemperatureHighC, setup.DoseHighCem43Min, setup.Label));
    }
}
