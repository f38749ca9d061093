using System.Net.Sockets;
using System.Security.Authentication;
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

/// <summary>
/// A client of the site's own broker, in MQTT 5 where it can be: under 3.1.1 a refused publish looks delivered.
/// </summary>
internal sealed class ExternalBroker : IBroker, IDisposable
{
    private const int UsualPort = 1883, UsualTlsPort = 8883;

    // How a broker of MQTT 3.1.1 says that it does not know our version, and where both versions' refusals begin.
    private const int UnacceptableVersion = 1, FirstRefusalCode = 0x80;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly Topics _topics;
    private readonly MqttClientOptions _options;
    private readonly ILogger _logger;
    private volatile IMqttClient? _client;

    public ExternalBroker(MonitorSettings settings, Topics topics, ILogger<ExternalBroker> logger)
    {
        _logger = logger;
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

    public event Action<MqttApplicationMessage, string>? RequestReceived;

    public Uri Address { get; }

    public Task StartAsync() => Task.CompletedTask;

    public async Task<CancellationToken> ConnectAsync(CancellationToken cancellation)
    {
        try
        {
            if (await ConnectAsync(MqttProtocolVersion.V500, cancellation) is { } lost)
            {
                return lost;
            }
        }
        catch (MqttCommunicationException error) when (HungUpOnUs(error) && !cancellation.IsCancellationRequested)
        {
            // Some older brokers do not even answer.
        }

        var connection = await ConnectAsync(MqttProtocolVersion.V311, cancellation)
            ?? throw new MqttCommunicationException("It speaks neither MQTT 5 nor 3.1.1.");
        _logger.BrokerIsOld(Address);
        return connection;
    }

    public async Task<string?> SubscribeAsync(CancellationToken cancellation)
    {
        foreach (var request in Requests.All)
        {
            using var patience = Patience(cancellation);
            var topic = _topics.Request("+", request);
            var answer = await _client!.SubscribeAsync(topic, MqttQualityOfServiceLevel.AtLeastOnce, patience.Token);
            if (answer.Items.FirstOrDefault(item => (int)item.ResultCode >= FirstRefusalCode) is not { } refused)
            {
                continue;
            }

            if (request == Requests.Ack)
            {
                return refused.ResultCode.ToString();
            }

            // A site may well let its clients acknowledge, and no more.
            _logger.RequestTopicRefused(topic);
        }

        return null;
    }

    public async Task<string?> PublishAsync(MqttApplicationMessage message, CancellationToken cancellation)
    {
        using var patience = Patience(cancellation);
        var answer = await _client!.PublishAsync(message, patience.Token);
        return (int)answer.ReasonCode >= FirstRefusalCode ? $"{answer.ReasonCode}" : null;
    }

    public async Task StopAsync()
    {
        if (_client is { IsConnected: true } client)
        {
            await client.DisconnectAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose() => _client?.Dispose();

    private static CancellationTokenSource Patience(CancellationToken cancellation)
    {
        var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Timeout);
        return patience;
    }

    private static bool HungUpOnUs(Exception error) => error.GetBaseException() is not
        (SocketException { SocketErrorCode: not SocketError.ConnectionReset }
        or AuthenticationException
        or OperationCanceledException
        or MqttCommunicationTimedOutException);

    // Null if the broker does not speak this version. A new client each time, so that nothing of a dead connection lingers.
    private async Task<CancellationToken?> ConnectAsync(MqttProtocolVersion version, CancellationToken cancellation)
    {
        _client?.Dispose();
        var lost = new CancellationTokenSource();
        var client = _client = new MqttClientFactory().CreateMqttClient();
        client.DisconnectedAsync += _ => lost.CancelAsync();
        client.ApplicationMessageReceivedAsync += Receive;

        using var patience = Patience(cancellation);
        _options.ProtocolVersion = version;
        return (await client.ConnectAsync(_options, patience.Token)).ResultCode switch
        {
            MqttClientConnectResultCode.Success => lost.Token,
            MqttClientConnectResultCode.UnsupportedProtocolVersion or (MqttClientConnectResultCode)UnacceptableVersion => null,
            var code => throw new MqttCommunicationException(
                $"It refused us ({code}). Check mqtt.username and mqtt.password, and that the user may write the status topic."),
        };
    }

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
        // A retained request is an old one, and would silence a new alarm or change a new exam at every reconnection.
        if (!received.ApplicationMessage.Retain)
        {
            RequestReceived?.Invoke(received.ApplicationMessage, "a client of the MQTT broker");
        }

        return Task.CompletedTask;
    }
}
