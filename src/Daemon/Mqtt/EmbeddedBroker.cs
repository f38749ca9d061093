using System.Collections;
using System.Net;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;
using ThermoMonitor.Daemon.Security;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Mqtt;

/// <summary>A broker inside the daemon, on which clients may publish nothing but acknowledgements.</summary>
internal sealed class EmbeddedBroker : IBroker, IDisposable
{
    // What a stalled subscriber may fall behind before its oldest messages are dropped.
    private const int MaxPendingMessages = 20_000;

    // The daemon's messages are known by this object, since any client can claim any id.
    private readonly Hashtable _own = [];
    private readonly MqttSettings _settings;
    private readonly Topics _topics;
    private readonly ILogger _logger;
    private readonly MqttServerTcpEndpointBaseOptions _endpoint;
    private readonly MqttServer _server;

    public EmbeddedBroker(MonitorSettings settings, Topics topics, ILogger<EmbeddedBroker> logger)
    {
        (_settings, _topics, _logger) = (settings.Mqtt, topics, logger);
        var builder = new MqttServerOptionsBuilder().WithMaxPendingMessagesPerClient(MaxPendingMessages);
        var certificate = Certificates.Own(_settings, "mqtt");
        var options = (certificate is null
            ? builder.WithDefaultEndpoint()
            : builder.WithEncryptedEndpoint().WithEncryptionCertificate(certificate)).Build();

        var address = IPAddress.Parse(_settings.Address);
        var isV6 = address.AddressFamily == AddressFamily.InterNetworkV6;
        _endpoint = certificate is null ? options.DefaultEndpointOptions : options.TlsEndpointOptions;
        _endpoint.BoundInterNetworkAddress = isV6 ? IPAddress.None : address;
        _endpoint.BoundInterNetworkV6Address = isV6 ? address : IPAddress.None;
        (_endpoint.Port, _endpoint.NoDelay, _endpoint.AllowPacketFragmentation) = (_settings.Port, true, false);

        _server = new MqttServerFactory().CreateMqttServer(options);
        _server.ValidatingConnectionAsync += Admit;
        _server.InterceptingPublishAsync += Screen;
    }

    public event Action<MqttApplicationMessage>? AckReceived;

    public Uri Address => new UriBuilder(_settings.CertificateFile is null ? "mqtt" : "mqtts", _settings.Address, _endpoint.Port).Uri;

    public async Task StartAsync()
    {
        try
        {
            await _server.StartAsync();
        }
        catch (SocketException error)
        {
            throw Exposure.CannotListen("MQTT", _settings.Address, _settings.Port, "--mqtt-port, or use a broker that is there with --broker", error);
        }
    }

    public Task<CancellationToken> ConnectAsync(CancellationToken cancellation) => Task.FromResult(CancellationToken.None);

    public Task PublishAsync(MqttApplicationMessage message, CancellationToken cancellation) =>
        _server.InjectApplicationMessage(new(message) { CustomSessionItems = _own }, cancellation);

    public async Task StopAsync()
    {
        // Subscribers get a moment to take what is queued for them, the offline status last of all.
        for (var wait = 0; wait < 20; wait++)
        {
            var drained = (await _server.GetSessionsAsync()).All(session => session.PendingApplicationMessagesCount == 0);
            await Task.Delay(50);
            if (drained)
            {
                break;
            }
        }

        await _server.StopAsync().WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _server.Dispose();

    private Task Admit(ValidatingConnectionEventArgs client)
    {
        if (!Credentials.Admit(_settings, client.UserName, client.Password))
        {
            client.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            _logger.ClientRefused(client.RemoteEndPoint);
        }

        return Task.CompletedTask;
    }

    // A client's last will passes through here too.
    private Task Screen(InterceptingPublishEventArgs publish)
    {
        if (ReferenceEquals(publish.SessionItems, _own))
        {
            return Task.CompletedTask;
        }

        var message = publish.ApplicationMessage;
        if (_topics.ScannerOfAck(message.Topic) is not null && message.Payload.Length <= Acknowledgements.MaxBytes)
        {
            message.Retain = false;
            AckReceived?.Invoke(message);
        }
        else
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }
}
