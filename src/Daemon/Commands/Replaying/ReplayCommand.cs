using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Serialization;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation.Replays;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Commands.Replaying;

/// <summary><c>replay</c>: streams a recording to a daemon, as a scanner would.</summary>
internal static class ReplayCommand
{
    private const int DefaultPort = 9002;

    public static Command Create()
    {
        var input = RecordingArguments.Input();
        var water = RecordingArguments.Water();
        var to = new Option<string>("--to")
        {
            Description = "The daemon's MRD address.",
            HelpName = "HOST:PORT",
            DefaultValueFactory = _ => $"127.0.0.1:{DefaultPort}",
        };
        var speed = new Option<double>("--speed")
        {
            Description = "How many times faster than recorded, or 'max' for no pauses.",
            HelpName = "FACTOR|max",
            DefaultValueFactory = _ => 1,
            CustomParser = ParseSpeed,
        };
        var station = new Option<string?>("--scanner")
        {
            Description = "The scanner's name in the daemon's topics. [default: the recording's station name]",
            HelpName = "NAME",
        };
        var json = JsonOutput.Option();
        var command = new Command("replay", "Stream a recording to a daemon over MRD, as a scanner would.")
        {
            input, water, to, speed, station, json,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var (host, port) = ParseAddress(parsed.GetRequiredValue(to));
            var path = parsed.GetRequiredValue(input);
            var opened = RecordingReader.Open(path, parsed.GetValue(water));
            var header = opened.Header with { StationName = parsed.GetValue(station) ?? opened.Header.StationName };
            Console.Error.WriteLine($"Replaying {path} to {host}:{port}.");
            var texts = MrdFile.Texts(opened, path);
            var replay = new Replay(host, port) { Speed = parsed.GetValue(speed), Sent = ShowCount, Texts = texts };
            var result = await replay.SendAsync(new Recording(header, opened.Readouts), cancellation);
            Console.Error.Write(Console.IsErrorRedirected ? "" : "\r");
            var messages = result.Messages.Select(text => new Notice("server-message", text));
            Report(new(1, result.Readouts) { Notices = [.. opened.Notices, .. messages] }, parsed.GetValue(json));
            return ExitCodes.Done;
        });
        return command;
    }

    private static void ShowCount(int readouts) => Console.Error.Write(Console.IsErrorRedirected ? "" : $"\rSent {readouts} ");

    private static void Report(ReplayOutcome outcome, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.Print(outcome, new ReplayJson(JsonStyle.NewOptions()).ReplayOutcome);
            return;
        }

        Console.WriteLine($"Sent {outcome.Readouts} readouts, and the daemon closed the session.");
        Console.Out.WriteList("Notes", outcome.Warnings);
    }

    private static double ParseSpeed(ArgumentResult result)
    {
        var text = result.Tokens[0].Value;
        var speed = text.Equals("max", StringComparison.OrdinalIgnoreCase)
            ? double.PositiveInfinity
            : TypedNumber.Parse(text.TrimEnd('x'));
        if (speed is not > 0)
        {
            result.AddError($"--speed cannot be '{text}'. Give a number above zero, or 'max'.");
        }

        return speed ?? 1;
    }

    private static (string Host, int Port) ParseAddress(string text) =>
        Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri)
            && uri is { Host.Length: > 0, Port: not 0, PathAndQuery: "/" }
        && !text.All(char.IsAsciiDigit)
            ? (uri.DnsSafeHost, uri.Port < 0 ? DefaultPort : uri.Port)
            : throw new InputException($"--to cannot be '{text}'. Give HOST:PORT, such as 127.0.0.1:{DefaultPort}.");
}

/// <summary>What <c>replay --json</c> prints.</summary>
internal sealed record ReplayOutcome(int SchemaVersion, int Readouts) : ResultWithWarnings;

[JsonSerializable(typeof(ReplayOutcome))]
internal sealed partial class ReplayJson : JsonSerializerContext;
