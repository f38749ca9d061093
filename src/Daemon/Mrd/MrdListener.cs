using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using ThermoMonitor.Daemon.Security;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Telemetry;

namespace ThermoMonitor.Daemon.Mrd;

/// <summary>The scanner socket. It is read directly, not through Kestrel, whose two pipes would each cost a thread hop.</summary>
internal sealed class MrdListener(MonitorSettings settings, SessionIntake intake, Instruments instruments, ILogger<MrdListener> logger)
    : BackgroundService
{
    private readonly MrdSettings _settings = settings.Mrd;
    private readonly AllowList _allowed = new(settings.Mrd.Allow);
    private readonly TcpListener _listener = new(IPAddress.Parse(settings.Mrd.Address), settings.Mrd.Port);
    private readonly ConcurrentDictionary<Task, bool> _connections = [];
    private int _admitted;

    public IPEndPoint EndPoint => (IPEndPoint)_listener.LocalEndpoint;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            _listener.Start();
        }
        catch (SocketException error)
        {
            throw Exposure.CannotListen("scanners", _settings.Address, _settings.Port, "--mrd-port", error);
        }

        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        _listener.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            while (true)
            {
                await AcceptAsync(stoppingToken);
            }
        }
        finally
        {
            _listener.Stop();
            await Task.WhenAll(_connections.Keys);
        }
    }

    private async Task AcceptAsync(CancellationToken stopping)
    {
        try
        {
            var socket = await _listener.AcceptSocketAsync(stopping);
            var serving = Task.Run(() => ServeAsync(socket, stopping), CancellationToken.None);
            _connections[serving] = true;
            _ = serving.ContinueWith(done => _connections.TryRemove(done, out _), TaskScheduler.Default);
        }
        catch (SocketException error)
        {
            // Out of file handles, or a client that gave up in the backlog: neither is a reason to stop listening.
            logger.AcceptFailed(error.Message);
            await Task.Delay(100, stopping);
        }
    }

    private async Task ServeAsync(Socket socket, CancellationToken stopping)
    {
        using var owned = socket;
        try
        {
            var peer = (IPEndPoint)socket.RemoteEndPoint!;
            using var connection = new MrdConnection(socket, _settings);
            var fault = _allowed.Admits(peer.Address)
                ? await AdmitAsync(connection, stopping)
                : $"{peer.Address} is not in this daemon's allow-list. Add it to the setting 'mrd.allow'.";
            if (fault is not null && !stopping.IsCancellationRequested)
            {
                instruments.ConnectionRefused();
                logger.ConnectionEnded(peer, fault);
            }

            await connection.CloseAsync(fault);
        }
        catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
        {
            // The scanner went away before it could be answered.
        }
        catch (Exception error)
        {
            logger.ConnectionFailed(error);
        }
    }

    private async Task<string?> AdmitAsync(MrdConnection connection, CancellationToken stopping)
    {
        try
        {
            return Interlocked.Increment(ref _admitted) <= _settings.MaxConnections
                ? await connection.RunAsync(intake, stopping)
                : $"This daemon is at its limit of {_settings.MaxConnections} connections. Close one, or raise 'mrd.maxConnections'.";
        }
        finally
        {
            Interlocked.Decrement(ref _admitted);
        }
    }
}
