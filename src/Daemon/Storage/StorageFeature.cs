using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Storage;

internal static class StorageFeature
{
    public static IServiceCollection AddStorage(this IServiceCollection services) => services
        .AddSingleton(provider => new DataFolder(provider.GetRequiredService<MonitorSettings>().Storage.Folder()))
        .AddSingleton<StoreWriter>()
        .AddSingleton<SessionStore>()
        .AddSingleton<SessionArchive>()
        .AddHostedService(provider => provider.GetRequiredService<StoreWriter>())
        .AddHostedService<Retention>();
}
