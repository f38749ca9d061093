using System.Collections;
using System.Net;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Settings.Security;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>A broker inside the daemon, on which clients may publish nothing but requests.</summary>
internal sealed class EmbeddedBroker : IBroker, IDisposable
{
    // What a stalled subscriber may fall behind before its oldest messages are dropped.
    private const int MaxPendingMessages = 10_000;

    // A second in all, so that a stalled subscriber cannot hold up the stop.
    private const int DrainLooks = 20, DrainIntervalMs = 50;

    // The daemon's messages are known by this object, since any client can claim any id.
    private readonly Hashtable _own = [];
    private readonly LoginThrottle _logins = new(TimeProvider.System);
    private readonly MqttSettings _settings;
    private readonly Topics _topics;
    private readonly ILogger _logger;
    private readonly BrokerPort _port;
    private readonly MqttServer _server;

    public EmbeddedBroker(MonitorSettings settings, Topics topics, ILogger<EmbeddedBroker> logger)
    {
        (_settings, _topics, _logger) = (settings.Mqtt, topics, logger);
        _port = new(_settings, logger);
        _server = new MqttServerFactory().CreateMqttServer(new() { MaxPendingMessagesPerClient = MaxPendingMessages }, [_port]);
        _server.ValidatingConnectionAsync += Admit;
        _server.InterceptingPublishAsync += Screen;
    }

    public event Action<MqttApplicationMessage, string>? RequestReceived;

    public Uri Address =>
        new UriBuilder(_settings.CertificateFile is null ? "mqtt" : "mqtts", _settings.Address, _port.EndPoint.Port).Uri;

    public Task StartAsync() => _server.StartAsync();

    public Task<CancellationToken> ConnectAsync(CancellationToken cancellation) => Task.FromResult(CancellationToken.None);

    public Task<string?> SubscribeAsync(CancellationToken cancellation) => Task.FromResult<string?>(null);

    public async Task<string?> PublishAsync(MqttApplicationMessage message, CancellationToken cancellation)
    {
        await _server.InjectApplicationMessage(new(message) { CustomSessionItems = _own }, cancellation);
        return null;
    }

    public async Task StopAsync()
    {
        // Subscribers get a moment to take what is queued for them, the offline status last of all.
        for (var wait = 0; wait < DrainLooks; wait++)
        {
            var drained = (await _server.GetSessionsAsync()).All(session => session.PendingApplicationMessagesCount == 0);
            await Task.Delay(DrainIntervalMs);
            if (drained)
            {
                break;
            }
        }

        await _server.StopAsync().WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _server.Dispose();

    private async Task Admit(ValidatingConnectionEventArgs client)
    {
        client.AssignedClientIdentifier = string.IsNullOrEmpty(client.ClientId) ? NamedClient.NewId() : null;
        client.SessionItems[nameof(Sender)] =
            Sender.Of("MQTT", _settings.Login(), (client.RemoteEndPoint as IPEndPoint)?.Address);
        var isRight = Credentials.Admit(_settings, client.UserName, client.Password);
        if (!await _logins.WaitTurnAsync((client.RemoteEndPoint as IPEndPoint)?.Address, isRight))
        {
            client.ReasonCode = MqttConnectReasonCode.ServerBusy;
        }
        else if (!isRight)
        {
            client.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            _logger.ClientRefused(client.RemoteEndPoint);
        }
    }

    // A client's last will passes through here too.
    private Task Screen(InterceptingPublishEventArgs publish)
    {
        if (ReferenceEquals(publish.SessionItems, _own))
        {
            return Task.CompletedTask;
        }

        var message = publish.ApplicationMessage;
        if (_topics.RequestOf(message.Topic) is not null && message.Payload.Length <= Topics.MaxRequestBytes)
        {
            message.Retain = false;
            RequestReceived?.Invoke(message, publish.SessionItems[nameof(Sender)] as string ?? "MQTT");
        }
        else
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }
}
