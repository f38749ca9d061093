using System.Net;
using ThermoMonitor.Daemon.Dashboard;
using ThermoMonitor.Daemon.Mqtt;
using ThermoMonitor.Daemon.Mrd;
using ThermoMonitor.Daemon.Security;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Storage;
using ThermoMonitor.Daemon.Telemetry;

namespace ThermoMonitor.Daemon.Serving;

/// <summary>The daemon's table of contents. Services start in the order in which they are added, and stop in reverse.</summary>
internal static class DaemonHost
{
    /// <param name="settings">The settings in force.</param>
    /// <param name="logFormat">How logs are written.</param>
    /// <param name="addSources">Adds sources besides the socket, which hand their scans to <see cref="SessionIntake"/>.</param>
    public static WebApplication Build(
        ChosenSettings settings, LogFormat logFormat, Action<IServiceCollection>? addSources = null)
    {
        Exposure.Check(settings.Monitor);

        // The empty builder reads no appsettings.json and no ASPNETCORE_URLS, which could open a port behind that check.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Configuration.AddInMemoryCollection(TelemetryFeature.StandardVariables());
        builder.Services
            .AddSystemd()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(15))
            .AddTelemetry(builder.Configuration)
            .AddHostedService<WarmUp>()
            .AddMonitoring(settings)
            .AddRoutingCore()
            .AddDashboard();
        addSources?.Invoke(builder.Services);
        ConsoleLogs.Configure(builder.Logging, logFormat);
        Listen(builder.WebHost, settings.Monitor.Http);

        var app = builder.Build();
        app.UseMiddleware<WebGuard>();
        app.MapTelemetry();
        app.MapDashboard();
        return app;
    }

    /// <summary>The whole way from the scanner socket to the broker and the disk.</summary>
    public static IServiceCollection AddMonitoring(this IServiceCollection services, ChosenSettings settings) => services
        .AddSingleton(settings)
        .AddSingleton(settings.Monitor)
        .AddSingleton(TimeProvider.System)
        .AddStorage()
        .AddMqtt(settings.Monitor)
        .AddSessions()
        .AddMrd();

    private static void Listen(IWebHostBuilder web, HttpSettings http)
    {
        var certificate = Certificates.Own(http, "http");
        web.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            (kestrel.Limits.MaxConcurrentConnections, kestrel.Limits.MaxRequestBodySize) = (512, Acknowledgements.MaxBytes);
            kestrel.Listen(IPAddress.Parse(http.Address), http.Port, endpoint =>
            {
                if (certificate is not null)
                {
                    endpoint.UseHttps(certificate);
                }
            });
        });
    }
}
