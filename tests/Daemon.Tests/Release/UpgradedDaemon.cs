using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>Today's daemon on the release's data folder. Its tests share it, and each keeps to scanners of its own.</summary>
public sealed class UpgradedDaemon : IAsyncLifetime
{
    private RunningDaemon? _daemon;

    internal ReleaseFiles Files { get; } = new();

    internal RunningDaemon Daemon => _daemon!;

    // No retention is set and an exam does not expire, so the folder's age makes no difference.
    public async ValueTask InitializeAsync() => _daemon = await RunningDaemon.StartAsync(Files.DataDir);

    public ValueTask DisposeAsync()
    {
        _daemon?.Dispose();
        Files.Dispose();
        return ValueTask.CompletedTask;
    }

    internal Task<Subscriber> ListenAsync(string filter) => Subscriber.ConnectAsync(Daemon.MqttPort, filter);

    internal Task<CliResult> ReplayAsync(string session, string scanner) => Cli.RunAsync(
        "replay", Files.Recording(session), "--to", $"127.0.0.1:{Daemon.MrdPort}", "--speed", "max", "--scanner", scanner,
        "--json");
}

[CollectionDefinition(nameof(UpgradedDaemon))]
public sealed class UpgradedDaemonUsers : ICollectionFixture<UpgradedDaemon>;
