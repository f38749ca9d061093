using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Server;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Settings.Security;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>The embedded broker's port. MQTTnet's own has no limits, and turns away mosquitto_sub.</summary>
internal sealed class BrokerPort(MqttSettings settings, ILogger logger) : IMqttServerAdapter
{
    private const int MaxClients = 256;

    private static readonly TimeSpan HandshakePatience = TimeSpan.FromSeconds(10);

    private readonly SocketServer _server = new(settings.Address, settings.Port, logger);
    private readonly X509Certificate2? _certificate = Certificates.Own(settings, "mqtt");
    private readonly CancellationTokenSource _stopping = new();

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public IPEndPoint EndPoint => _server.EndPoint;

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _server.Listen("--mqtt-port, or use the broker that is there with --broker");
        _ = _server.RunAsync(socket => ServeAsync(socket, options, logger), _stopping.Token);
        return Task.CompletedTask;
    }

    public Task StopAsync() => _stopping.CancelAsync();

    public void Dispose() => _server.Dispose();

    private async Task ServeAsync(Socket socket, MqttServerOptions options, IMqttNetLogger trace)
    {
        await Task.Yield();
        if (_server.Connections > MaxClients || ClientHandler is not { } handle)
        {
            return;
        }

        await using Stream stream = _certificate is null ? new NetworkStream(socket) : new SslStream(new NetworkStream(socket));
        if (stream is SslStream tls && !await ShakeHandsAsync(tls))
        {
            return;
        }

        using var channel = new LimitedChannel(new MqttTcpChannel(stream, socket.LocalEndPoint, socket.RemoteEndPoint, null));
        var formatter =
            new MqttPacketFormatterAdapter(new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax));
        using var client =
            new NamedClient(new MqttChannelAdapter(channel, formatter, trace) { AllowPacketFragmentation = false });
        await handle(client);
    }

    private async Task<bool> ShakeHandsAsync(SslStream tls)
    {
        try
        {
            using var patience = new CancellationTokenSource(HandshakePatience);
            await tls.AuthenticateAsServerAsync(new() { ServerCertificate = _certificate }, patience.Token);
            return true;
        }
        catch (AuthenticationException error)
        {
            logger.HandshakeFailed(error.GetBaseException().Message);
            return false;
        }
    }
}
