[assembly: AssemblyFixture(typeof(ThermoMonitor.Daemon.Tests.Live.SharedDaemon))]

namespace ThermoMonitor.Daemon.Tests.Live;

/// <summary>One daemon, started on first use, for all the tests that neither stop it nor need settings of their own.</summary>
public sealed class SharedDaemon : IDisposable
{
    private readonly ScratchFolder _data = new();
    private readonly Lazy<Task<RunningDaemon>> _daemon;

    public SharedDaemon() => _daemon = new(() => RunningDaemon.StartAsync(_data.Path));

    internal string DataDir => _data.Path;

    public void Dispose()
    {
        if (_daemon is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            _daemon.Value.Result.Dispose();
        }

        _data.Dispose();
    }

    internal Task<RunningDaemon> GetAsync() => _daemon.Value;

    /// <summary>The daemon, and a subscriber to one scanner's topics.</summary>
    internal async Task<(RunningDaemon Daemon, Subscriber Heard)> WatchAsync(string scanner)
    {
        var daemon = await GetAsync();
        return (daemon, await Subscriber.ConnectAsync(daemon.MqttPort, $"{scanner}/#"));
    }
}
