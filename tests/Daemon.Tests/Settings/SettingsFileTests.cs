using System.Text;
using System.Text.Json;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Settings;

public sealed class SettingsFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_profiles_have_their_published_limits()
    {
        var (ablation, neonatal) =
            (SettingsFile.Load(null, Profile.Ablation).Alarms, SettingsFile.Load(null, Profile.Neonatal).Alarms);

        Assert.Equal((45, null, 240), (ablation.TemperatureHighC, ablation.TemperatureLowC, ablation.DoseHighCem43Min));
        Assert.Equal((36, 32, 0.5), (neonatal.TemperatureHighC, neonatal.TemperatureLowC, neonatal.RateHighCPerHour));
        Assert.False(SettingsFile.Load(null).Alarms.WatchesPatient());
    }

    [Fact]
    public void A_file_lies_over_its_profile_and_under_the_option()
    {
        var path = Write("""{ "alarms": { "temperatureHighC": 50, "doseHighCem43Min": null }, "profile": "ablation" }""");

        var (own, chosen) = (SettingsFile.Load(path).Alarms, SettingsFile.Load(path, Profile.Neonatal));

        Assert.Equal((50, null, 30), (own.TemperatureHighC, own.DoseHighCem43Min, own.WaterStaleS));
        Assert.Equal((Profile.Neonatal, 50, 32), (chosen.Profile, chosen.Alarms.TemperatureHighC, chosen.Alarms.TemperatureLowC));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void A_typed_file_reads_like_a_clean_one(string encoding)
    {
        const string typed = """
            // Limits in °C
            {
              "Station": "Zürich", /* room 2 */
              "ALARMS": { "temperature_high_c": "44,5", },
              "thermometry": { "WaterSource": "Same-FID", "loneSinglet": "naa", "sequence": "PRESS", "pointsBeforeEcho": 4 },
            }
            """;
        File.WriteAllText(_folder.File("typed.json"), typed.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));

        var settings = SettingsFile.Load(_folder.File("typed.json"));

        Assert.Equal(("Zürich", 44.5), (settings.Station, settings.Alarms.TemperatureHighC));
        Assert.Equal(
            new ThermometerSettings
            {
                InputWords = new ThermometrySettings().Resolve().InputWords,
                WaterSource = WaterSource.SameFid,
                LoneSinglet = Metabolite.Naa,
                Sequence = PulseSequence.Press,
                PointsBeforeEcho = 4,
            },
            settings.Thermometry.Resolve());
    }

    [Theory]
    [InlineData("""{ "alarms": { "temperatureHihgC": 45 } }""", "Did you mean 'alarms.temperatureHighC'")]
    [InlineData("""{ "weighting": "a" }""", "Did you mean 'thermometry.weighting'")]
    [InlineData("""{ "http": { "prot": 80 } }""", "Did you mean 'http.port'")]
    [InlineData("""{ "profil": "ablation" }""", "Did you mean 'profile'")]
    [InlineData("""{ "profile": "surgery" }""", "research, ablation, neonatal")]
    [InlineData("""{ "mrd": { "port": 70000 } }""", "'mrd.port' must be between 0 and 65535")]
    [InlineData("""{ "mrd": { "port": 1.5 } }""", "whole number")]
    [InlineData("""{ "mrd": { "port": "9,002" } }""", "decimals or thousands")]
    [InlineData("""{ "mrd": { "port": 1, "Port": 2 } }""", "set twice")]
    [InlineData("""{ "mrd": { "address": null } }""", "cannot be null")]
    [InlineData("""{ "alarms": 45 }""", "group of settings")]
    [InlineData("""{ "alarms": { "temperatureHighC": "NaN" } }""", "must be a number")]
    [InlineData("""{ "alarms": { "temperatureHighC": 30, "temperatureLowC": 32 } }""", "must be below")]
    [InlineData("""{ "novelty": 1, "schemaVersion": 2 }""", "later release")]
    [InlineData("{\n\"alarms\": { \"hysteresisC\": 0,5 } }", "line 2")]
    [InlineData("", "not valid JSON")]
    public void A_mistake_is_named_with_its_file(string text, string expected)
    {
        var path = Write(text);

        var message = Assert.Throws<InputException>(() => SettingsFile.Load(path)).Message;

        Assert.StartsWith(path, message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void Paths_start_from_the_files_folder() =>
        Assert.Equal(_folder.File("data"), SettingsFile.Load(Write("""{ "storage": { "dataDir": "data" } }""")).Storage.Folder());

    [Fact]
    public void Secrets_are_never_written_out()
    {
        var settings = SettingsFile.Load(Write("""
            { "mqtt": { "password": "hush", "broker": "mqtt://me:hush@host" }, "http": { "password": "hush" } }
            """));

        Assert.Equal("hush", settings.Http.Password);
        Assert.DoesNotContain("hush", JsonSerializer.Serialize(settings, WireJson.Instance.MonitorSettings) + settings);
    }

    [Fact]
    public void Every_engine_setting_can_be_set() =>
        Assert.Equal(
            typeof(ThermometerSettings).GetProperties().Select(property => property.Name).Order(),
            typeof(ThermometrySettings).GetProperties().Select(property => property.Name).Order());

    [Fact]
    public void Every_setting_is_in_the_manual_and_the_example_loads()
    {
        var manual = File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "docs", "settings.md"));

        Assert.All(SettingsBinder.AllNames(typeof(MonitorSettings)), name => Assert.Contains($"`{name}", manual));
        Assert.Equal(
            Profile.Ablation, SettingsFile.Load(Path.Combine(Prerequisite.RepositoryRoot, "config", "example.json")).Profile);
    }

    private string Write(string text)
    {
        File.WriteAllText(_folder.File("settings.json"), text);
        return _folder.File("settings.json");
    }
}
