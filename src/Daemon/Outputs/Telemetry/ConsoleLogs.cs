using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace ThermoMonitor.Daemon.Outputs.Telemetry;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>Logs on standard error: one plain line each, or JSON.</summary>
internal sealed class ConsoleLogs() : ConsoleFormatter(Plain)
{
    private const string Plain = "plain";

    private static readonly bool Colour = !Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable("NO_COLOR") is null or "";

    public static void Configure(ILoggingBuilder logging, LogFormat format) => logging
        .AddFilter("Microsoft", LogLevel.Warning)

        // The host would print a stack trace for a port in use; the command says it better.
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
        .AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("O", true))
        .AddConsoleFormatter<ConsoleLogs, ConsoleFormatterOptions>()
        .AddConsole(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A terminal that is paused, or a pipe that nobody reads, must not stop the monitor.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
            console.FormatterName = format switch
            {
                LogFormat.Json => ConsoleFormatterNames.Json,
                _ when SystemdHelpers.IsSystemdService() => ConsoleFormatterNames.Systemd,
                _ => Plain,
            };
        });

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var (level, colour) = logEntry.LogLevel switch
        {
            >= LogLevel.Error => ("error", "\e[1;31m"),
            LogLevel.Warning => ("warn ", "\e[1;33m"),
            _ => ("info ", ""),
        };

        // A message may quote a scanner, which must not be able to forge a line or steer the terminal.
        var message = string.Concat(logEntry.Formatter(logEntry.State, null).Select(c => char.IsControl(c) ? ' ' : c));
        var line = $"{DateTime.Now:HH:mm:ss} {level} {message}";
        textWriter.WriteLine(Colour ? $"\e[K{colour}{line}\e[0m" : line);
        if (logEntry.Exception is { } error)
        {
            textWriter.WriteLine(error);
        }
    }
}
