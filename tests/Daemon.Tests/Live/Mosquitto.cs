using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace ThermoMonitor.Daemon.Tests.Live;

/// <summary>A real Mosquitto on loopback, which keeps its clients' sessions across a restart.</summary>
internal sealed class Mosquitto(string configuration = "allow_anonymous true") : IDisposable
{
    private readonly string _program = Prerequisite.Program("mosquitto");
    private readonly ScratchFolder _folder = new();
    private Process? _process;

    public int Port { get; } = FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>A free port from below the range that the system hands out, so that it stays free across a restart.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, Random.Shared.Next(20_000, 32_000));
                probe.Start();
                return ((IPEndPoint)probe.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // In use: try another.
            }
        }
    }

    public async Task StartAsync()
    {
        await File.WriteAllTextAsync(_folder.File("mosquitto.conf"), $"""
            user {Environment.UserName}
            persistence true
            persistence_location {_folder.Path}/
            log_dest none
            listener {Port} 127.0.0.1
            {configuration}

            """);
        _process = Process.Start(_program, ["-c", _folder.File("mosquitto.conf")]);
        await Eventually.TrueAsync(IsListeningAsync, () => "Mosquitto did not start.");
    }

    /// <summary>Has it read its ACL again, with its clients still connected.</summary>
    public void Reload() => Process.Start("sh", ["-c", $"kill -HUP {_process!.Id}"]).Dispose();

    /// <summary>Stops it in good order, or with <paramref name="forget"/> so that it saves nothing.</summary>
    public async Task StopAsync(bool forget = false)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{(forget ? "KILL" : "TERM")} {_process!.Id}"]);
        await _process.WaitForExitAsync(Eventually.Cancellation);
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Dispose();
    }

    private async Task<bool> IsListeningAsync()
    {
        Assert.False(_process!.HasExited, "Mosquitto refused its configuration.");
        try
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
