using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Common;

/// <summary>A TCP port whose connections are each served apart, so that no fault of one reaches another.</summary>
internal sealed partial class SocketServer(string address, int port, ILogger logger) : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Parse(address), port);
    private readonly ConcurrentDictionary<Task, bool> _connections = [];

    public IPEndPoint EndPoint => (IPEndPoint)_listener.LocalEndpoint;

    /// <summary>The number of connections being served.</summary>
    public int Connections => _connections.Count;

    /// <summary>Opens the port, or says which <paramref name="option"/> chooses another.</summary>
    public void Listen(string option)
    {
        try
        {
            _listener.Start();
        }
        catch (SocketException error)
        {
            throw CannotListen(address, port, option, error);
        }
    }

    public static InputException CannotListen(string address, int port, string option, Exception error) =>
        new($"Cannot listen on {address}:{port}: {error.GetBaseException().Message}. Choose another port with {option}.", error);

    /// <summary>Serves until it is cancelled, and then waits for the connections to end.</summary>
    /// <remarks><paramref name="serve"/> is called in the order of arrival, and must yield before it does any work.</remarks>
    public async Task RunAsync(Func<Socket, Task> serve, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                var socket = await _listener.AcceptSocketAsync(stopping);
                var serving = ServeAsync(socket, serve);
                _connections[serving] = true;
                _ = serving.ContinueWith(done => _connections.TryRemove(done, out _), TaskScheduler.Default);
            }
            catch (SocketException error)
            {
                // Out of file handles, or a client that gave up in the backlog: neither is a reason to stop listening.
                AcceptFailed(logger, error.Message);
                await Task.Delay(100, CancellationToken.None);
            }
            catch (OperationCanceledException)
            {
                break;
            }
        }

        _listener.Stop();
        await Task.WhenAll(_connections.Keys);
    }

    public void Dispose() => _listener.Dispose();

    [LoggerMessage(LogLevel.Warning, "A connection could not be accepted: {Cause}")]
    private static partial void AcceptFailed(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A connection failed. This is a bug in ThermoMonitor; please report it")]
    private static partial void ConnectionFailed(ILogger logger, Exception error);

    private async Task ServeAsync(Socket socket, Func<Socket, Task> serve)
    {
        using var owned = socket;
        try
        {
            socket.NoDelay = true;

            // A peer that lost power says nothing; probing frees its place in half a minute.
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 10);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 2);
            await serve(socket);
        }
        catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
        {
            // The peer went away before it could be answered.
        }
        catch (Exception error)
        {
            ConnectionFailed(logger, error);
        }
    }
}
