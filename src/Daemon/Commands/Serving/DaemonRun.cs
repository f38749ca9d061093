using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Connections;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Inputs.Mrd;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Commands.Serving;

/// <summary>Runs a built daemon in the foreground, from its banner to its graceful end.</summary>
internal static class DaemonRun
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    /// <param name="app">The daemon, which is disposed at the end.</param>
    /// <param name="alwaysShowReadings">Whether readings are printed even where standard output is no terminal.</param>
    /// <param name="work">Runs beside the daemon, which stops when it ends. Its token tells of Ctrl-C or SIGTERM.</param>
    public static async Task RunAsync(WebApplication app, bool alwaysShowReadings, Func<CancellationToken, Task> work)
    {
        await using var owned = app;

        // Engines run on pool threads, and the pool grows slowly: a few fast senders must not starve the other scanners.
        ThreadPool.GetMinThreads(out var workers, out var completionPorts);
        ThreadPool.SetMinThreads(Math.Max(workers, 8), completionPorts);

        // By default a file-size limit kills the process; it should only fail the write.
        using var fileLimit = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);

        // Made now, since a host that fails to make its services cannot be stopped.
        var services = app.Services.GetServices<IHostedService>().OfType<BackgroundService>();
        var stopping = app.Lifetime.ApplicationStopping;
        try
        {
            await StartAsync(app);
            PrintBanner(app);
            using var line = new LiveLine(app.Services.GetRequiredService<ScannerRegistry>(), alwaysShowReadings);
            await work(stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // Asked to stop, which is how a daemon ends.
        }
        finally
        {
            await app.StopAsync(CancellationToken.None);
        }

        // The host stops when a service fails; the exit code must say so, or nothing would restart us.
        await Task.WhenAll(services.Select(service => service.ExecuteTask).OfType<Task>().Where(task => task.IsFaulted));
    }

    private static async Task StartAsync(WebApplication app)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is SocketException or IOException { InnerException: AddressInUseException })
        {
            var http = app.Services.GetRequiredService<MonitorSettings>().Http;
            throw SocketServer.CannotListen(http.Address, http.Port, "--http-port", error);
        }
    }

    private static void PrintBanner(WebApplication app)
    {
        T Get<T>() where T : notnull => app.Services.GetRequiredService<T>();

        var settings = Get<ChosenSettings>();
        Console.WriteLine($"""
            ThermoMonitor {Product.Version}. {Product.Disclaimer}
              Profile    {settings.Monitor.Profile.Name()}, calibration {settings.Thermometer.Calibration.Name}
              Scanners   mrd://{Get<MrdListener>().EndPoint}
              MQTT       {Get<IBroker>().Address.GetLeftPart(UriPartial.Authority)}  thermomonitor/{Get<Topics>().Station}/#
              Dashboard  {app.Urls.First()}/
              Data       {Get<DataFolder>().Root}
            Ready. Ctrl-C stops it.
            """);
    }
}
