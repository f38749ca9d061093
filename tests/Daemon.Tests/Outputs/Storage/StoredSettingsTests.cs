using System.Text.Json;
using ThermoMonitor.Daemon.Outputs.Storage;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Outputs.Storage;

public sealed class StoredSettingsTests
{
    [Theory]
    [InlineData("""{ "weighting": "a-over-sigma", "calibration": "zhu2008" }""", true)]
    [InlineData("""{ "calibration": "ZHU2008" }""", true)]
    [InlineData("""{ "sinceRemoved": null }""", true)]
    [InlineData("""{ "weighting": "a2" }""", false)]
    [InlineData("""{ "pointsBeforeEcho": 2 }""", false)]
    [InlineData("""{ "ofALaterRelease": 37 }""", false)]
    public void Settings_are_compared_by_what_they_mean(string thermometry, bool same) =>
        Assert.Equal(same, StoredSettings.MeanTheSame(Stored(thermometry), Calibration.Zhu2008, new(new())));

    [Fact]
    public void A_setting_that_was_not_stored_counts_as_its_default() => Assert.False(StoredSettings.MeanTheSame(
        Stored("{}"), Calibration.Zhu2008, new(new() { Thermometry = new() { EchoTopFromHeader = true } })));

    [Fact]
    public void A_calibration_of_the_same_name_with_another_line_differs() =>
        Assert.False(StoredSettings.MeanTheSame(Stored("{}"), Calibration.Zhu2008 with { Naa = new(300, 100) }, new(new())));

    private static JsonElement Stored(string thermometry) => JsonElement.Parse($$"""{ "thermometry": {{thermometry}} }""");
}
