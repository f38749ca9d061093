using System.Text.Json;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Tests.Live;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Inputs.Mrd;

public sealed class ScannerSocketTests(SharedDaemon shared)
{
    [Fact]
    public async Task An_independent_ablation_reads_as_offline_and_alarms_within_two_transients()
    {
        var path = Prerequisite.SharedData("simulated/ablation-same-fid.mrd");
        var truth = TruthFile.Read(Path.ChangeExtension(path, "truth.csv"));
        var recording = RecordingReader.Open(path);
        var (daemon, heard) = await shared.WatchAsync(ScannerRegistry.Unnamed);
        using var _ = heard;

        await SendFileAsync(daemon, path);
        var ended = await heard.WaitAsync("session", "ended");

        var engine = new Thermometer(ended["session"]!, recording.Header.Scan);
        Assert.Equal(
            recording.Readouts.SelectMany(engine.Process)
                .Select(reading => JsonSerializer.Serialize(reading, WireJson.Instance.Reading)),
            heard.On("reading").Select(reading => reading.Json.GetRawText()));
        var crossing = truth.FindIndex(temperatureC => temperatureC >= 45);
        Assert.InRange(heard.On("temperature-high")[0].Json.GetProperty("index").GetInt32(), crossing, crossing + 2);
        Assert.Equal(["active", "latched"], heard.States("temperature-high"));
        Assert.EndsWith("/limits", heard.All[0].Topic);
        Assert.Equal(("started", ended), (heard.All[1]["state"], heard.All[^1]));
    }

    [Fact]
    public async Task A_scan_with_neither_a_clock_nor_a_TR_is_warned_of()
    {
        var (daemon, heard) = await shared.WatchAsync("timeless");
        using var _ = heard;
        using var scanner = new TestScanner(daemon.MrdPort);
        await scanner.SendAsync(Header("timeless", trMs: 0));
        var readouts = Steady(37).Simulate(1).Recording.Readouts.ToList();
        readouts.ForEach(readout => readout.TimeS = 0);
        await scanner.SendAsync(readouts);
        await scanner.CloseAsync();
        Assert.Contains("neither times nor TR", (await heard.WaitAsync("session", "ended"))["summary"]);
    }

    [Fact]
    public async Task Junk_and_half_sent_messages_end_their_own_connections_alone()
    {
        var (daemon, heard) = await shared.WatchAsync("bystander");
        using var _ = heard;
        using var bystander = await StartAsync(daemon, Header("bystander"), Steady(37));
        using var half = new TestScanner(daemon.MrdPort);
        await half.SendAsync([.. Header("half"), 0xF0, 0x03, 1, 0, 0]);

        byte[][] malformed =
        [
            "GET / HTTP/1.1\r\n\r\n"u8.ToArray(),
            [3, 0, 255, 255, 255, 127],
            [3, 0, 2, 0, 0, 0, .. "<<"u8],
            [.. Header("junk"), 99, 99],
        ];
        foreach (var bytes in malformed)
        {
            using var junk = new TestScanner(daemon.MrdPort);
            await junk.SendAsync([.. bytes, .. new byte[100_000]]);
            Assert.StartsWith("ERROR ", await junk.AnswerAsync());
        }

        Assert.Empty(await bystander.CloseAsync());
        Assert.Equal("closed", (await heard.WaitAsync("session", "ended"))["outcome"]);
        Assert.Equal(12, heard.On("reading").Count);
        Assert.DoesNotContain(heard.All, message => message.Topic.Contains("alarm"));
    }

    [Fact]
    public async Task A_cut_connection_is_a_lost_signal_and_leaves_the_temperature_alarm_standing()
    {
        var (daemon, heard) = await shared.WatchAsync("cut");
        using var _ = heard;

        (await StartAsync(daemon, Header("cut"), Steady(46.5, 4))).Dispose();

        Assert.Equal("cut", (await heard.WaitAsync("session", "ended"))["outcome"]);
        Assert.Equal("technical", (await heard.WaitAsync("signal-lost", "active"))["kind"]);
        Assert.Equal(["active"], heard.States("temperature-high"));
    }

    [Fact]
    public async Task Silence_is_a_lost_signal_until_data_come_again()
    {
        var (daemon, heard) = await shared.WatchAsync("silent");
        using var _ = heard;
        using var scanner = await StartAsync(daemon, Header("silent", trMs: 400), Steady(37, 3));

        var lost = await heard.WaitAsync("signal-lost", "active");
        await scanner.SendAsync(Steady(37, 4).Simulate(1).Recording.Readouts.Skip(3));

        Assert.Equal(1.2, lost.Json.GetProperty("limit").GetDouble(), 1e-6);
        await heard.WaitAsync("signal-lost", "cleared");
    }

    [Fact]
    public async Task A_name_is_one_safe_topic_level_and_a_second_user_of_it_gets_a_suffix()
    {
        var (daemon, heard) = await shared.WatchAsync("+");
        using var _ = heard;

        using var first = await StartAsync(daemon, Header("../twin/#+"), Steady(37, 1));
        await heard.WaitAsync("twin/reading");
        await ScanAsync(daemon, Header("../twin/#+"), Steady(37, 1));

        Assert.Equal("twin-2/reading", (await heard.WaitAsync("twin-2/reading")).Topic);
    }

    [Fact]
    public async Task Many_senders_faster_than_the_engine_lose_nothing()
    {
        var (daemon, heard) = await shared.WatchAsync("+");
        using var _ = heard;
        var burst = Bytes(writer => Steady(37, 40).Simulate(1).Recording.Readouts.ToList().ForEach(writer.WriteReadout));

        await Task.WhenAll(Enumerable.Range(0, 16).Select(async n =>
        {
            using var scanner = new TestScanner(daemon.MrdPort);
            await scanner.SendAsync([.. Header($"burst{n}"), .. burst]);
            await scanner.CloseAsync();
            await heard.WaitAsync($"burst{n}/session", "ended");
            Assert.Equal(
                Enumerable.Range(0, 40).Select(i => $"{i}"), heard.On($"burst{n}/reading").Select(reading => reading["index"]));
        }));
    }

    [Fact]
    public async Task Connections_beyond_the_limits_are_told_why()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.File("s.json"), """{ "mrd": { "maxConnections": 1, "idleTimeoutS": 3 } }""");
        using var daemon = await RunningDaemon.StartAsync(folder.Path, "--config", folder.File("s.json"));
        using var idle = new TestScanner(daemon.MrdPort);
        await idle.SendAsync(Header("idle"));
        await daemon.LogsAsync("idle: session");

        // The first is kept busy for as long as the second waits for its answer.
        using var extra = new TestScanner(daemon.MrdPort);
        var refusal = extra.AnswerAsync();
        await Eventually.TrueAsync(
            async () =>
            {
                await idle.SendAsync(Steady(37, 1).Simulate(1).Recording.Readouts);
                return refusal.IsCompleted;
            },
            () => daemon.Log);

        Assert.Contains("mrd.maxConnections", await refusal);
        Assert.Contains("mrd.idleTimeoutS", await idle.AnswerAsync());
    }
}
