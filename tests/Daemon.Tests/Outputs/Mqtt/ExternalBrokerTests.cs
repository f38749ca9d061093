using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Formatter;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Outputs.Mqtt;

public sealed class ExternalBrokerTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task No_alarm_is_lost_across_an_outage_and_a_kill()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        (await Subscriber.ConnectAsync(broker.Port, "#", Persistent)).Dispose();
        await broker.StopAsync();
        using (var first = await RunningDaemon.StartAsync(_folder.Path, "--broker", broker.Url))
        {
            await ScanAsync(first, Header("mr"), HeatAndCool);
            Assert.Matches(@"thermomonitor_broker_connected\S* 0", await first.GetAsync("metrics"));
        }

        using var second = await RunningDaemon.StartAsync(_folder.Path, "--broker", broker.Url);
        await broker.StartAsync();
        using var heard = await Subscriber.ConnectAsync(broker.Port, "#", Persistent);
        await heard.WaitAsync("temperature-high", "latched");
        await heard.AcknowledgeAsync("mr", "temperature-high");
        await heard.WaitAsync("temperature-high", "cleared");

        Assert.Equal(["active", "latched", "cleared"], heard.States("temperature-high"));
        second.Kill();
        await heard.WaitAsync("status", "False", field: "online");

        static void Persistent(MqttClientOptionsBuilder options) =>
            options.WithProtocolVersion(MqttProtocolVersion.V311).WithClientId("ward").WithCleanSession(false);
    }

    [Fact]
    public async Task A_broker_that_forgot_everything_is_told_again_and_hears_the_goodbye()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var daemon = await RunningDaemon.StartAsync(_folder.Path, "--broker", broker.Url);
        using var scanner = await StartAsync(daemon, Header("mr"), Steady(46.5, 4));
        using (var before = await Subscriber.ConnectAsync(broker.Port))
        {
            await before.WaitAsync("temperature-high", "active");
        }

        await broker.StopAsync(forget: true);
        await broker.StartAsync();
        using var after = await Subscriber.ConnectAsync(broker.Port);

        await after.WaitAsync("temperature-high", "active");
        await after.WaitAsync("session", "started");
        Assert.Equal(0, await daemon.TerminateAsync());
        await after.WaitAsync("status", "False", field: "online");
        Assert.Equal("interrupted", (await after.WaitAsync("session", "ended"))["outcome"]);
        Assert.Contains("shutting down", await scanner.AnswerAsync());
    }

    [Fact]
    public async Task It_logs_in_over_TLS_trusts_only_the_given_authority_and_never_shows_the_password()
    {
        using var certificate = TestCertificate.Write(_folder);
        File.WriteAllText(_folder.File("users"), "monitor:hush-hush\n");
        using var hash = Process.Start(Prerequisite.Program("mosquitto_passwd"), ["-U", _folder.File("users")]);
        await hash.WaitForExitAsync(Eventually.Cancellation);
        using var broker = new Mosquitto(
            $"certfile {_folder.File("cert.pem")}\nkeyfile {_folder.File("key.pem")}\npassword_file {_folder.File("users")}");
        await broker.StartAsync();
        File.WriteAllText(_folder.File("s.json"), """{ "mqtt": { "caFile": "cert.pem" } }""");
        var url = $"mqtts://monitor:hush-hush@127.0.0.1:{broker.Port}";

        using var wary = await RunningDaemon.StartAsync(_folder.File("wary"), "--broker", url);
        using var daemon = await RunningDaemon.StartAsync(
            _folder.File("data"), "--broker", url, "--config", _folder.File("s.json"));

        await wary.LogsAsync("certificate");
        using var heard = await Subscriber.ConnectAsync(broker.Port, "#", options => options
            .WithCredentials("monitor", "hush-hush")
            .WithTlsOptions(tls => tls.WithCertificateValidationHandler(peer => certificate.Equals(peer.Certificate))));
        await heard.WaitAsync("status", "True", field: "online");
        Assert.DoesNotContain("hush", wary.Log + daemon.Log + await daemon.GetAsync("metrics"));
    }

    [Fact]
    public async Task An_alarm_that_the_ACL_denies_is_kept_and_told_of_and_holds_up_no_other()
    {
        File.WriteAllText(_folder.File("acl"), "topic thermomonitor/#\ntopic deny thermomonitor/lab/mr/alarm/#\n");
        using var broker = new Mosquitto($"allow_anonymous true\nacl_file {_folder.File("acl")}");
        await broker.StartAsync();
        using var daemon = await RunningDaemon.StartAsync(_folder.File("data"), "--broker", broker.Url);
        using var heard = await Subscriber.ConnectAsync(broker.Port);

        await ScanAsync(daemon, Header("mr"), HeatAndCool);
        await heard.WaitAsync("session", "ended");
        await daemon.LogsAsync("refuses our publishing on thermomonitor/lab/mr/alarm/temperature-high (NotAuthorized)");
        Assert.Equal("degraded: broker-refusing", await daemon.GetAsync("healthz"));

        File.WriteAllText(_folder.File("acl"), "topic thermomonitor/#\n");
        broker.Reload();
        await heard.WaitAsync("temperature-high", "latched");
        Assert.Equal(["active", "latched"], heard.States("temperature-high"));
        await Eventually.TrueAsync(async () => await daemon.GetAsync("healthz") == "ok", () => daemon.Log);
    }

    // Mosquitto speaks MQTT 5, and its acl_file grants every subscription, so a scripted broker stands in for one that does not.
    [Fact]
    public async Task An_older_broker_is_spoken_to_in_its_own_version_and_its_refused_subscription_is_told_of()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var answering = AnswerAsync();
        using var daemon = await RunningDaemon.StartAsync(_folder.Path, "--broker", $"mqtt://{listener.LocalEndpoint}");

        using var connection = await answering;
        await daemon.LogsAsync("does not speak MQTT 5");
        await daemon.LogsAsync("refuses our subscription");

        async Task<Socket> AnswerAsync()
        {
            var packet = new byte[1024];
            while (true)
            {
                var socket = await listener.AcceptSocketAsync(Eventually.Cancellation);
                await socket.ReceiveAsync(packet);
                var isKnown = packet.AsSpan().IndexOf("MQTT\u0004"u8) > 0;
                await socket.SendAsync((byte[])[0x20, 2, 0, isKnown ? (byte)0 : (byte)1]);
                if (isKnown)
                {
                    await socket.ReceiveAsync(packet);
                    await socket.SendAsync((byte[])[0x90, 3, packet[2], packet[3], 0x80]);
                    return socket;
                }

                socket.Dispose();
            }
        }
    }
}
