namespace ThermoMonitor.Daemon.Sessions;

internal static class SessionsFeature
{
    public static IServiceCollection AddSessions(this IServiceCollection services) => services
        .AddSingleton<Announcer>()
        .AddSingleton<ScannerRegistry>()
        .AddSingleton<SessionServices>()
        .AddSingleton<NameClaims>()
        .AddSingleton<SessionIntake>()
        .AddHostedService<Watchdog>();
}
