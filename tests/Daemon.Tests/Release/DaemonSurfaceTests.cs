using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Release.ReleaseFiles;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>What a daemon publishes, serves and stores. Sessions are new, as stored JSON would show the old fields.</summary>
[Collection(nameof(UpgradedDaemon))]
public sealed class DaemonSurfaceTests(UpgradedDaemon upgraded) : IDisposable
{
    private readonly HttpClient _http = new() { BaseAddress = upgraded.Daemon.Page };

    public void Dispose() => _http.Dispose();

    [Fact]
    public async Task MQTT_keeps_its_topics_retain_flags_and_fields()
    {
        using var live = await upgraded.ListenAsync("mqtt/#");

        // A scan with no transients, for a summary with a refusal.
        await TestScanner.ScanAsync(upgraded.Daemon, TestScanner.Header("mqtt"), TestScanner.Steady(37, transients: 0));
        await ScanAsync("mqtt", Killed);
        await ScanAsync("mqtt", Heating);
        await live.WaitAsync("session", "ended", nth: 3);

        // Only a subscriber that comes late sees the flag. The answer to its acknowledgement follows all that was retained.
        using var late = await upgraded.ListenAsync("#");
        await late.AcknowledgeAsync("mqtt", "temperature-high");
        await late.WaitAsync("mqtt/alarm/temperature-high", "acknowledged");

        var retained = late.All.Where(heard => heard.Retained).Select(heard => heard.Topic).ToHashSet();
        var messages = live.All.Concat(late.On("status")).Where(heard => heard.Topic != "mqtt/ack");
        Surface.IsKept("mqtt.txt", messages.SelectMany(heard =>
        {
            var topic = heard.Topic.Replace("mqtt/", "{scanner}/");
            return Surface.Fields(topic, heard.Json).Prepend($"{topic} {(retained.Contains(heard.Topic) ? "" : "not ")}retained");
        }));
    }

    [Fact]
    public async Task HTTP_keeps_its_routes_fields_and_columns()
    {
        string[] sessions = [await ScanAsync("http", Killed), await ScanAsync("http", Heating)];
        string[] downloads = ["report.html", "readings.csv", "readings.jsonl", "recording.mrd", "recording.nii.gz"];
        string[] routes =
        [
            "/", "/healthz", "/metrics", "/api/sessions", "/api/sessions?skip=1", "/api/sessions/{id}",
            .. downloads.Select(file => $"/api/sessions/{{id}}/{file}"),
        ];

        List<string> found = [$"POST /api/scanners/{{scanner}}/ack {(int)await AcknowledgeAsync("http", "temperature-high")}"];
        foreach (var (route, session) in routes.SelectMany(route => sessions.Select(session => (route, session))))
        {
            using var answer = await _http.GetAsync(route.Replace("{id}", session), Eventually.Cancellation);
            var type = answer.Content.Headers.ContentType?.MediaType;
            var body = await answer.Content.ReadAsStringAsync(Eventually.Cancellation);
            found.Add($"GET {route} {(int)answer.StatusCode} {type}".TrimEnd());
            found.AddRange(type switch
            {
                "application/json" when !route.Contains('?') => Surface.Fields(route, JsonElement.Parse(body)),
                "application/jsonl" => AsReleased.JsonLines(body).SelectMany(line => Surface.Fields(route, line)),
                "text/csv" => Surface.Columns(route, body),
                _ => [],
            });
        }

        Surface.IsKept("http.txt", found);
    }

    [Fact]
    public async Task Replay_and_sessions_keep_their_fields_and_columns()
    {
        var files = upgraded.Files;
        List<string> found = [.. Surface.Fields("replay", (await upgraded.ReplayAsync(Killed, "commands")).Json())];
        await AddAsync("show", await LatestAsync("commands"));
        var session = await ScanAsync("commands", Heating);
        await AddAsync("show", session);
        await AddAsync("list");
        await AddAsync("export", session, "--out", files["export.csv"]);
        await AddAsync("export", session, "--out", files["export.nii.gz"]);
        found.AddRange(Surface.Columns("export.csv", File.ReadAllText(files["export.csv"])));

        Surface.IsKept("sessions.txt", found);

        async Task AddAsync(params string[] arguments) =>
            found.AddRange(Surface.Fields(arguments[0], (await files.SessionsAsync([.. arguments, "--json"])).Json()));
    }

    [Fact]
    public async Task Metrics_keep_their_names_types_and_labels()
    {
        await ScanAsync("metrics", Heating);

        // The temperature is a metric only while it is live, so this scan stays open.
        using var scanner = await TestScanner.StartAsync(upgraded.Daemon, TestScanner.Header("open"), TestScanner.Steady(37));
        var text = "";
        await Eventually.TrueAsync(
            async () => Regex.IsMatch(text = await upgraded.Daemon.GetAsync("metrics"), @"thermomonitor_temperature.*""open"""),
            () => text);

        var types = Regex.Matches(text, @"(?m)^# TYPE (thermomonitor_.*)").Select(type => type.Groups[1].Value);
        var samples = Regex.Matches(text, @"(?m)^(?<name>thermomonitor_\w+)(\{((?<label>\w+)=""[^""]*"",?)*\})?");
        Surface.IsKept("metrics.txt", types.Concat(samples.SelectMany(sample => sample.Groups["label"].Captures
            .Select(label => $"{sample.Groups["name"]} label {label}").Prepend($"{sample.Groups["name"]}"))));
    }

    [Fact]
    public async Task Every_released_alarm_can_be_acknowledged_by_its_name()
    {
        await ScanAsync("names", Peak);

        Assert.Equal(HttpStatusCode.BadRequest, await AcknowledgeAsync("names", "no-such-alarm"));
        await Assert.AllAsync(
            Surface.Released("alarms.txt"),
            async name => Assert.Equal(HttpStatusCode.NoContent, await AcknowledgeAsync("names", name)));
    }

    private async Task<HttpStatusCode> AcknowledgeAsync(string scanner, string name)
    {
        using var answer = await _http.PostAsJsonAsync($"/api/scanners/{scanner}/ack", new { name }, Eventually.Cancellation);
        return answer.StatusCode;
    }

    /// <summary>Replays a recording as a new session of the scanner, and gives its id.</summary>
    private async Task<string> ScanAsync(string scanner, string recorded)
    {
        (await upgraded.ReplayAsync(recorded, scanner)).Json();
        return await LatestAsync(scanner);
    }

    // Not 'last', which on a machine whose clock is behind would be one of the release's sessions.
    private async Task<string> LatestAsync(string scanner)
    {
        var sessions = JsonElement.Parse(await upgraded.Daemon.GetAsync("api/sessions")).GetProperty("sessions");
        return sessions.EnumerateArray().First(session => session.GetProperty("scanner").ValueEquals(scanner))
            .GetProperty("session").GetString()!;
    }
}
