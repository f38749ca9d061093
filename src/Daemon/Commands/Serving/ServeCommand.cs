using System.CommandLine;
using ThermoMonitor.Daemon.Inputs.Watching;

namespace ThermoMonitor.Daemon.Commands.Serving;

internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command(
            "serve", "Run the daemon: scanners in over MRD; readings and alarms out to MQTT and a dashboard.");
        var options = new ServeOptions(command);
        var watch = WatchFeature.Option();
        command.Add(watch);

        // Not an asynchronous action, which the parser would cut off two seconds after Ctrl-C: the host owns the signals.
        command.SetAction(parsed => RunAsync(parsed, options, parsed.GetValue(watch)).GetAwaiter().GetResult());
        return command;
    }

    private static Task RunAsync(ParseResult parsed, ServeOptions options, string? watched)
    {
        var app = DaemonHost.Build(options.Load(parsed), options.LogFormatOf(parsed), services => services.AddWatching(watched));
        return DaemonRun.RunAsync(app, alwaysShowReadings: false, stopping => Task.Delay(Timeout.Infinite, stopping));
    }
}
