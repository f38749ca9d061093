using Microsoft.Extensions.DependencyInjection;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Outputs.Storage;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Sessions;

/// <summary>Sessions, alarms and the store, with no ports: a daemon that starts and dies in milliseconds.</summary>
internal sealed class InProcessDaemon(ServiceProvider services) : IAsyncDisposable
{
    public SessionIntake Intake => services.GetRequiredService<SessionIntake>();

    public ScannerRegistry Scanners => services.GetRequiredService<ScannerRegistry>();

    public static async Task<InProcessDaemon> StartAsync(MonitorSettings settings, ISessionSink? sink = null)
    {
        var services = new ServiceCollection()
            .AddLogging()
            .AddSingleton(new ChosenSettings(settings))
            .AddSingleton(settings)
            .AddSingleton(TimeProvider.System)
            .AddSingleton(_ => new Instruments("test"))
            .AddStorage()
            .AddSingleton<Recovery>()
            .AddSessions();
        var provider = (sink is null ? services : services.AddSingleton(sink)).BuildServiceProvider();
        await provider.GetRequiredService<StoreWriter>().StartAsync(Eventually.Cancellation);
        await provider.GetRequiredService<Recovery>().StartAsync(Eventually.Cancellation);
        var daemon = new InProcessDaemon(provider);
        await Task.WhenAll(daemon.Scanners.All().Select(scanner => scanner.Exam));
        return daemon;
    }

    /// <summary>Stops the store and nothing else, so that a session under way is left as a kill would leave it.</summary>
    public async ValueTask DisposeAsync()
    {
        await services.GetRequiredService<StoreWriter>().StopAsync(Eventually.Cancellation);
        await services.DisposeAsync();
    }
}
