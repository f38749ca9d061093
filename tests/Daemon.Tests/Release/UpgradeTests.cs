using System.Text.Json;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Release.ReleaseFiles;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>A daemon takes up the release's data folder where the release left off.</summary>
[Collection(nameof(UpgradedDaemon))]
public sealed class UpgradeTests(UpgradedDaemon upgraded)
{
    [Fact]
    public async Task The_standing_alarms_sound_again_and_the_exam_goes_on_with_its_dose_and_water_reference()
    {
        using var heard = await upgraded.ListenAsync("theatre/#");
        AsReleased.Values(StoredAlarm(Heating), (await heard.WaitAsync("alarm/temperature-high")).Json);
        AsReleased.Values(StoredAlarm(Peak), (await heard.WaitAsync("alarm/dose-high")).Json);

        await TestScanner.SendFileAsync(upgraded.Daemon, upgraded.Files["next-scan.mrd"]);

        Assert.Equal(Heating, (await heard.WaitAsync("session", "ended"))["exam"]);
        AsReleased.Readings(Expected("next-scan.jsonl"), [.. heard.On("reading").Select(reading => reading.Json)]);
        await heard.AcknowledgeAsync("theatre", "dose-high");
        await heard.WaitAsync("alarm/dose-high", "acknowledged");
        Assert.Equal(["active", "acknowledged"], heard.States("dose-high"));

        static JsonElement StoredAlarm(string session) => ExpectedJson($"{session}.json").GetProperty("alarms")[0];
    }

    [Fact]
    public async Task The_session_that_the_release_died_in_is_closed_and_summarised_from_its_recording()
    {
        using var heard = await upgraded.ListenAsync("nursery/#");

        var ended = await heard.WaitAsync("session", "ended");

        Assert.Equal((Killed, "interrupted"), (ended["session"], ended["outcome"]));
        Assert.Equal(33.502, ended.Json.GetProperty("summary").GetProperty("temperatureC").GetDouble(), AsReleased.ToleranceC);
        Assert.Equal(Killed, (await heard.WaitAsync("alarm/signal-lost", "active"))["session"]);
    }

    [Fact]
    public async Task A_recording_replays_from_what_its_exam_carried_in()
    {
        using var heard = await upgraded.ListenAsync("replayed/#");

        (await upgraded.ReplayAsync(Peak, "replayed")).Json();

        await heard.WaitAsync("session", "ended");
        AsReleased.Readings(Expected($"{Peak}.jsonl"), [.. heard.On("reading").Select(reading => reading.Json)]);
    }

    [Fact]
    public async Task A_stored_session_gives_its_report()
    {
        var report = await upgraded.Daemon.GetAsync($"api/sessions/{Heating}/report.html");

        Assert.Contains(Heating, report);
        Assert.Contains("Temperature reached 48.3", report);
    }
}
