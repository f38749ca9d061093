using System.Diagnostics;
using System.Net.Sockets;
using MQTTnet;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Outputs.Mqtt;

public sealed class EmbeddedBrokerTests(SharedDaemon shared)
{
    [Theory]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    public async Task It_serves_mosquitto_sub(string version)
    {
        var program = Prerequisite.Program("mosquitto_sub");
        var daemon = await shared.GetAsync();
        string[] broker = ["-h", "127.0.0.1", "-p", $"{daemon.MqttPort}", "-V", version];
        string[] topics = ["-t", "thermomonitor/lab/status", "-t", $"thermomonitor/lab/{version}/#"];
        using var client = Process.Start(new ProcessStartInfo(
            program, [.. broker, "-q", "1", "-F", "%q %t", "-C", "6", "-W", "90", .. topics])
        {
            RedirectStandardOutput = true,
        })!;

        Assert.Equal("1 thermomonitor/lab/status", await client.StandardOutput.ReadLineAsync(Eventually.Cancellation));
        await ScanAsync(daemon, Header(version), Steady(37, 2));

        var lines = await client.StandardOutput.ReadToEndAsync(Eventually.Cancellation);
        Assert.Equal(
            "1 limits\n1 session\n0 reading\n0 reading\n1 session\n", lines.Replace($"thermomonitor/lab/{version}/", ""));
    }

    [Fact]
    public async Task A_packet_that_claims_megabytes_ends_its_connection_at_once()
    {
        var daemon = await shared.GetAsync();
        using var client = new TcpClient("127.0.0.1", daemon.MqttPort);
        client.Client.Send([0x10, 13, 0, 4, .. "MQTT"u8, 4, 2, 0, 0, 0, 1, (byte)'p']);
        await client.GetStream().ReadExactlyAsync(new byte[4], Eventually.Cancellation);

        client.Client.Send([0x30, 0xFF, 0xFF, 0x7F]);

        Assert.Equal(0, await client.Client.ReceiveAsync(new byte[1]).WaitAsync(Eventually.Limit, Eventually.Cancellation));
    }

    [Fact]
    public async Task An_alarm_is_retained_and_acknowledged()
    {
        var daemon = await shared.GetAsync();
        await ScanAsync(daemon, Header("ack"), HeatAndCool);
        using var late = await Subscriber.ConnectAsync(daemon.MqttPort, "ack/alarm/#");
        await late.WaitAsync("temperature-high", "latched");

        await late.PublishAsync("ack/ack", "not JSON");
        await late.PublishAsync("ack/ack", """{"name": 7}""");
        await late.AcknowledgeAsync("ack", "temperature-high");

        await late.WaitAsync("temperature-high", "cleared");
    }

    [Fact]
    public async Task A_client_cannot_forge_a_reading_even_by_its_last_will()
    {
        var (daemon, heard) = await shared.WatchAsync("forged");
        using var _ = heard;
        using (var forger = await Subscriber.ConnectAsync(daemon.MqttPort, "none", options =>
            options.WithWillTopic("thermomonitor/lab/forged/alarm/dose-high").WithWillPayload("{}").WithWillRetain()))
        {
            Assert.Equal(
                MqttClientPublishReasonCode.NotAuthorized,
                (await forger.PublishAsync("forged/reading", "{}", retain: true)).ReasonCode);
        }

        await ScanAsync(daemon, Header("forged"), Steady(37, 1));
        await heard.WaitAsync("session", "ended");

        Assert.Equal(
            ["forged/limits", "forged/session", "forged/reading", "forged/session"], heard.All.Select(message => message.Topic));
    }
}
