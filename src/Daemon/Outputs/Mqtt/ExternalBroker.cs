using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Settings.Security;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>A client of the site's own broker, in MQTT 3.1.1, which every broker speaks.</summary>
internal sealed class ExternalBroker : IBroker, IDisposable
{
    private const int UsualPort = 1883, UsualTlsPort = 8883;
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly Topics _topics;
    private readonly MqttClientOptions _options;
    private volatile IMqttClient? _client;

    public ExternalBroker(MonitorSettings settings, Topics topics)
    {
        var mqtt = settings.Mqtt;
        if (!Uri.TryCreate(mqtt.Broker, UriKind.Absolute, out var url)
            || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0 })
        {
            throw new InputException("The broker's address cannot be read. Write it as mqtt://HOST:PORT or mqtts://HOST:PORT.");
        }

        var secure = url.Scheme == "mqtts";
        if (!secure && (mqtt.CaFile ?? mqtt.CertificateFile) is not null)
        {
            throw new InputException(
                "Certificates are set for MQTT, but the broker's address is not encrypted. Start it with mqtts://.");
        }

        var usualPort = secure ? UsualTlsPort : UsualPort;
        (_topics, Address) = (topics, new UriBuilder(url.Scheme, url.Host, url.Port > 0 ? url.Port : usualPort).Uri);
        var builder = new MqttClientOptionsBuilder()
            .WithTcpServer(Address.IdnHost, Address.Port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"thermomonitor-{topics.Station}")
            .WithKeepAlivePeriod(Timeout)
            .WithTimeout(Timeout)
            .WithoutPacketFragmentation()
            .WithWillTopic(topics.Status)
            .WithWillPayload(Messages.Status(online: false))
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .WithWillRetain();

        var user = url.UserInfo.Split(':', 2, StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString).ToArray();
        if ((user.ElementAtOrDefault(0) ?? mqtt.Username) is { } username)
        {
            builder.WithCredentials(username, user.ElementAtOrDefault(1) ?? mqtt.Password);
        }

        _options = (secure ? builder.WithTlsOptions(tls => Secure(tls, mqtt, Address.IdnHost)) : builder).Build();
    }

    public event Action<MqttApplicationMessage>? AckReceived;

    public Uri Address { get; }

    public Task StartAsync() => Task.CompletedTask;

    // A new client for each attempt, so that nothing of a dead connection lingers in the next.
    public async Task<CancellationToken> ConnectAsync(CancellationToken cancellation)
    {
        _client?.Dispose();
        var lost = new CancellationTokenSource();
        var client = _client = new MqttClientFactory().CreateMqttClient();
        client.DisconnectedAsync += _ => lost.CancelAsync();
        client.ApplicationMessageReceivedAsync += Receive;

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Timeout);
        var answer = await client.ConnectAsync(_options, patience.Token);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new MqttCommunicationException($"It refused us ({answer.ResultCode}). Check mqtt.username and mqtt.password.");
        }

        await client.SubscribeAsync(_topics.Ack("+"), MqttQualityOfServiceLevel.AtLeastOnce, patience.Token);
        return lost.Token;
    }

    public async Task PublishAsync(MqttApplicationMessage message, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Timeout);
        await _client!.PublishAsync(message, patience.Token);
    }

    public async Task StopAsync()
    {
        if (_client is { IsConnected: true } client)
        {
            await client.DisconnectAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose() => _client?.Dispose();

    private static void Secure(MqttClientTlsOptionsBuilder tls, MqttSettings mqtt, string host)
    {
        // A closed network cannot reach a revocation list.
        tls.UseTls().WithTargetHost(host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (mqtt.CaFile is not null)
        {
            tls.WithTrustChain(Certificates.Authorities(mqtt.CaFile));
        }

        if (Certificates.Own(mqtt, "mqtt") is { } certificate)
        {
            tls.WithClientCertificates([certificate]);
        }
    }

    private Task Receive(MqttApplicationMessageReceivedEventArgs received)
    {
        // A retained acknowledgement is an old one, and would silence a new alarm at every reconnection.
        if (!received.ApplicationMessage.Retain)
        {
            AckReceived?.Invoke(received.ApplicationMessage);
        }

        return Task.CompletedTask;
    }
}
