using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Outputs.Storage;

internal static class StorageFeature
{
    public static IServiceCollection AddStorage(this IServiceCollection services) => services
        .AddSingleton(provider => new DataFolder(provider.GetRequiredService<MonitorSettings>().Storage.Folder()))
        .AddSingleton<StoreWriter>()
        .AddSingleton<PatientKeys>()
        .AddSingleton<SessionStore>()
        .AddSingleton<IHealthReporter>(provider => provider.GetRequiredService<StoreWriter>())
        .AddSingleton<ISessionJournal>(provider => provider.GetRequiredService<SessionStore>())
        .AddSingleton<SessionArchive>()
        .AddHostedService(provider => provider.GetRequiredService<StoreWriter>())
        .AddHostedService<Retention>();

    /// <summary>Add it after the sinks, which it tells of what it finds, and before any source of sessions.</summary>
    public static IServiceCollection AddRecovery(this IServiceCollection services) => services.AddHostedService<Recovery>();
}
