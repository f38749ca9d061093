using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Sockets;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Settings.Security;

namespace ThermoMonitor.Daemon.Inputs.Mrd;

/// <summary>The scanner socket. It is read directly, not through Kestrel, whose pipes would cost a thread hop.</summary>
internal sealed class MrdListener(
    MonitorSettings settings, SessionIntake intake, Instruments instruments, ILogger<MrdListener> logger)
    : BackgroundService
{
    private readonly MrdSettings _settings = settings.Mrd;
    private readonly AllowList _allowed = new(settings.Mrd.Allow);
    private readonly SocketServer _server = new(settings.Mrd.Address, settings.Mrd.Port, logger);

    private readonly Counter<long> _refusals =
        instruments.FaultCounter("connections.refused", "Scanner connections refused, or ended for a fault");

    private readonly ArrivalOrder _order = new();
    private int _admitted;

    public IPEndPoint EndPoint => _server.EndPoint;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _server.Listen("--mrd-port");
        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        _server.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        _server.RunAsync(socket => ServeAsync(socket, stoppingToken), stoppingToken);

    private async Task ServeAsync(Socket socket, CancellationToken stopping)
    {
        var peer = (IPEndPoint)socket.RemoteEndPoint!;
        using var place = _order.Join(peer.Address);
        await Task.Yield();
        using var connection = new MrdConnection(socket, settings, place);
        var fault = _allowed.Admits(peer.Address)
            ? await AdmitAsync(connection, stopping)
            : $"{peer.Address} is not in this daemon's allow-list. Add it to the setting 'mrd.allow'.";
        place.Dispose();
        if (fault is not null && !stopping.IsCancellationRequested)
        {
            _refusals.Add(1);
            logger.ConnectionEnded(peer, fault);
        }

        await connection.CloseAsync(fault);
    }

    private async Task<string?> AdmitAsync(MrdConnection connection, CancellationToken stopping)
    {
        try
        {
            return Interlocked.Increment(ref _admitted) <= _settings.MaxConnections
                ? await connection.RunAsync(intake, stopping)
                : $"All {_settings.MaxConnections} allowed connections are in use. Close one, or raise 'mrd.maxConnections'.";
        }
        finally
        {
            Interlocked.Decrement(ref _admitted);
        }
    }
}
