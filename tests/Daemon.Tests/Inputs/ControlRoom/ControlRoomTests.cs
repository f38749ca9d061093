using System.Net;
using System.Text;
using System.Text.Json;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Inputs.ControlRoom;

public sealed class ControlRoomTests
{
    [Fact]
    public async Task A_setup_lasts_for_its_exam_through_a_restart_and_for_no_other()
    {
        using var folder = new ScratchFolder();
        using (var daemon = await RunningDaemon.StartAsync(folder.Path))
        {
            using var heard = await Subscriber.ConnectAsync(daemon.MqttPort);
            await heard.PublishAsync("nicu/limits/set", """{"profile": "neonatal", "temperatureLowC": 33, "label": "Cot 4"}""");
            Assert.Equal("33", (await heard.WaitAsync("nicu/limits"))["temperatureLowC"]);
            await heard.PublishAsync("nicu/limits/set", """{"temperatureLowC": 40}""");
            Assert.Contains("must be below", (await heard.WaitAsync("nicu/refused"))["reason"]);

            await ScanAsync(daemon, Header("nicu", study: "1"), Steady(32.4));
            await ScanAsync(daemon, Header("theatre"), Steady(32.4));
            Assert.Equal("33", (await heard.WaitAsync("nicu/alarm/temperature-low", "active"))["limit"]);
            Assert.Empty(heard.On("theatre/alarm/temperature-low"));
            Assert.DoesNotContain("Cot 4", daemon.Log);
        }

        using var again = await RunningDaemon.StartAsync(folder.Path);
        using var late = await Subscriber.ConnectAsync(again.MqttPort);
        Assert.Equal("Cot 4", (await late.WaitAsync("nicu/limits"))["label"]);
        await ScanAsync(again, Header("nicu", study: "1"), Steady(32.4));
        Assert.Equal(["active"], late.States("temperature-low"));
        Assert.Contains("neonatal", await again.GetAsync("api/scanners/nicu/limits"));

        await ScanAsync(again, Header("nicu", study: "2"), Steady(37));
        Assert.Equal("", (await late.WaitAsync("nicu/limits", "ablation", field: "profile"))["label"]);
        await late.WaitAsync("nicu/alarm/temperature-low", "latched");

        Assert.Equal(HttpStatusCode.NoContent, await PostAsync(again, "nicu/exam/end", "{}"));
        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync(again, "nicu/event", """{"text": "too late"}"""));
        await ScanAsync(again, Header("nicu", study: "2"), Steady(37));
        Assert.Equal([1, 1, 2], await ScansOfExamsAsync(again, "scanner=NICU"));
        Assert.Equal([2], await ScansOfExamsAsync(again, "label=cot"));
        Assert.Empty(await ScansOfExamsAsync(again, "to=2001-01-01"));
    }

    [Fact]
    public async Task What_is_noted_and_changed_is_stored_reported_calibrated_from_and_replayed()
    {
        using var folder = new ScratchFolder();
        using var daemon = await RunningDaemon.StartAsync(folder.Path);
        using var heard = await Subscriber.ConnectAsync(daemon.MqttPort);
        var readouts =
            (Steady(0, 24) with { BoundC = 0.02, TemperatureC = s => 36 + (s / 90) }).Simulate(7).Recording.Readouts.ToList();
        using var scanner = new TestScanner(daemon.MrdPort);
        await scanner.SendAsync(Header("mr"));
        for (var sent = 4; sent <= 24; sent += 4)
        {
            await scanner.SendAsync(readouts[(sent - 4)..sent]);
            await heard.WaitAsync("mr/reading", nth: sent);

            // The probe reads half a degree low.
            await heard.PublishAsync(
                "mr/probe", JsonSerializer.Serialize(new { name = "=fibre", temperatureC = 35.5 + ((sent - 1) / 3.0) }));
            if (sent is 8 or 16)
            {
                await heard.PublishAsync("mr/event", """{"text": "<b>laser\non</b>"}""");
                await heard.PublishAsync("mr/limits/set", $$"""{"temperatureHighC": {{(sent == 8 ? 39.5 : 50)}}}""");
            }
        }

        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync(daemon, "mr/exam/end", "{}"));
        await scanner.CloseAsync();
        var id = (await heard.WaitAsync("mr/session", "ended"))["session"];
        Assert.Equal(["active", "latched"], heard.States("temperature-high"));
        Assert.Equal("127.0.0.1 (MQTT)", heard.On("temperature-high")[^1]["by"]);
        var stored = JsonElement.Parse(await daemon.GetAsync($"api/sessions/{id}"));
        Assert.Equal(10, stored.GetProperty("events").GetArrayLength());

        var report = await daemon.GetAsync($"api/exams/{id}/report.html");
        Assert.Contains("&lt;b&gt;laser on&lt;/b&gt;", report);
        Assert.DoesNotContain("<b>", report);
        Assert.Matches(@"bias \(MR less probe\) 0\.[45]\d", report);
        Assert.Contains("9 min 0 s of 11 min 30 s", report);

        var (table, site) = (Path.Combine(folder.Path, "pairs.csv"), Path.Combine(folder.Path, "site.json"));
        await Cli.RunAsync("sessions", "export", "last", "--exam", "--out", table, "--data-dir", folder.Path);
        Assert.Contains("\"'=fibre\"", await File.ReadAllTextAsync(table, Eventually.Cancellation));
        await Cli.RunAsync("calibrate", table, "--out", site);
        var line = Daemon.Settings.CalibrationFile.Resolve(site).Naa!;
        var known = Thermometry.Calibration.Zhu2008.Naa!;
        const double shiftPpm = 2.64;
        Assert.Equal(-0.5, line.InterceptC - known.InterceptC - (shiftPpm * (line.SlopeCPerPpm - known.SlopeCPerPpm)), 0.1);

        var recording = stored.GetProperty("recording").GetString()!;
        var analysed = (await Cli.RunAsync("analyze", recording, "--profile", "ablation", "--json")).Json().GetProperty("alarms");
        Assert.Equal(
            Course(id),
            analysed.EnumerateArray().Select(json => new Heard("", json, false)).Select(Words));
        await Cli.RunAsync("replay", recording, "--to", $"127.0.0.1:{daemon.MrdPort}", "--speed", "max");
        var replayed = (await heard.WaitAsync("mr/session", "ended", nth: 2))["session"];
        Assert.Equal(Course(id), Course(replayed));

        IEnumerable<string> Course(string? session) => heard.On("temperature-high")
            .Where(alarm => alarm["session"] == session && alarm["earlierExam"] == "False")
            .Select(Words);

        static string Words(Heard alarm) => $"{alarm["state"]} {alarm["index"]} {alarm["value"]} {alarm["limit"]}";
    }

    [Fact]
    public async Task A_baseline_lets_one_exam_measure_tissue_without_singlets_and_its_replay_too()
    {
        using var folder = new ScratchFolder();
        using var daemon = await RunningDaemon.StartAsync(folder.Path);
        using var heard = await Subscriber.ConnectAsync(daemon.MqttPort);
        var muscle = Steady(34, 30) with { HasSinglets = false };
        Assert.Equal(HttpStatusCode.NoContent, await PostAsync(daemon, "mr/limits/set", """{"baselineC": 34}"""));

        await ScanAsync(daemon, Header("mr", study: "1"), muscle);
        await ScanAsync(daemon, Header("mr", study: "2"), muscle);
        var first = (await heard.WaitAsync("mr/session", "ended"))["session"];
        await SendFileAsync(daemon, Path.Combine(folder.Path, "recordings", $"{first}.mrd"));

        await heard.WaitAsync("mr/session", "ended", nth: 3);
        var results = heard.On("mr/session").Where(session => session["state"] == "ended")
            .Select(session => session.Json.GetProperty("summary").GetProperty("temperatureC").Deserialize<double?>()).ToList();
        Assert.Equal(34, results[0]!.Value, 0.2);
        Assert.Equal((null, results[0]), (results[1], results[2]));
    }

    [Fact]
    public async Task A_retained_request_is_never_acted_on_and_a_fresh_one_is()
    {
        using var folder = new ScratchFolder();
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var heard = await Subscriber.ConnectAsync(broker.Port);
        await heard.PublishAsync("mr/limits/set", """{"temperatureHighC": 90}""", retain: true);
        using var daemon =
            await RunningDaemon.StartAsync(Path.Combine(folder.Path, "data"), "--broker", $"mqtt://127.0.0.1:{broker.Port}");
        await heard.WaitAsync("status");

        await heard.PublishAsync("mr/limits/set", """{"baselineC": 36}""");

        var limits = await heard.WaitAsync("mr/limits");
        Assert.Equal(("36", "45"), (limits["baselineC"], limits["temperatureHighC"]));
    }

    [Fact]
    public async Task A_site_can_switch_changes_off_and_notes_are_bounded()
    {
        using var folder = new ScratchFolder();
        var config = Path.Combine(folder.Path, "site.json");
        await File.WriteAllTextAsync(config, """{"remoteChanges": false}""", Eventually.Cancellation);
        using var daemon = await RunningDaemon.StartAsync(folder.Path, "--config", config);
        await ScanAsync(daemon, Header("mr"), Steady(37));

        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(daemon, "mr/limits/set", """{"temperatureHighC": 90}"""));
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(daemon, "mr/exam/end", "{}"));
        Assert.Equal(HttpStatusCode.NotFound, await PostAsync(daemon, "other/event", """{"text": "x"}"""));
        foreach (var bad in (string[])["", "[]", """{"text": 7}""", """{"text": "\ud800"}""",
            $$"""{"text": "{{new string('x', 201)}}"}"""])
        {
            Assert.Equal(HttpStatusCode.BadRequest, await PostAsync(daemon, "mr/event", bad));
        }

        Assert.Equal(
            HttpStatusCode.BadRequest, await PostAsync(daemon, "mr/probe", """{"name": "rectal", "temperatureC": 310}"""));
        await Eventually.TrueAsync(
            async () =>
                (await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => PostAsync(daemon, "mr/event", """{"text": "x"}"""))))
                .Contains(HttpStatusCode.TooManyRequests),
            () => "Marks have no rate limit.");
        Assert.Equal(HttpStatusCode.NoContent, await PostAsync(daemon, "mr/probe", """{"name": "rectal", "temperatureC": 36}"""));
    }

    private static async Task<IEnumerable<int>> ScansOfExamsAsync(RunningDaemon daemon, string query) =>
        JsonElement.Parse(await daemon.GetAsync($"api/exams?{query}")).GetProperty("exams").EnumerateArray()
            .Select(exam => exam.GetProperty("scans").GetInt32());

    private static async Task<HttpStatusCode> PostAsync(RunningDaemon daemon, string path, string json)
    {
        using var http = new HttpClient();
        using var body = new StringContent(json, Encoding.UTF8, "application/json");
        using var answer = await http.PostAsync(new Uri(daemon.Page, $"api/scanners/{path}"), body, Eventually.Cancellation);
        return answer.StatusCode;
    }
}
