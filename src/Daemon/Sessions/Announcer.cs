using System.Diagnostics;
using System.Text.Json;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.CommandLine;
using ThermoMonitor.Daemon.Mqtt;
using ThermoMonitor.Daemon.Storage;
using ThermoMonitor.Daemon.Telemetry;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>Tells MQTT, the store, the metrics and the log what happened. Nothing here blocks.</summary>
internal sealed class Announcer(
    Publisher publisher, Topics topics, SessionStore store, Instruments instruments, ILogger<Announcer> logger)
{
    private static WireJson Json => WireJson.Instance;

    /// <summary>The task ends when subscribers have been told, or at once if there is no broker to tell.</summary>
    public Task Started(SessionInfo session, string? protocol, Exam exam)
    {
        logger.SessionStarted(session.Scanner, session.Session);
        _ = store.Started(session, protocol, exam);
        return Publish(session, null);
    }

    public Task Ended(SessionInfo session, SpectrumView? spectrum, Exam? exam)
    {
        logger.SessionEnded(session);
        instruments.Count(session);

        // Whoever hears of the end has had the readings, and finds the session stored.
        var ready = Task.WhenAll(publisher.FlushAsync(), store.Ended(session, spectrum, exam));
        return Task.WhenAll(ready, Publish(session, ready));
    }

    public void Reading(string scanner, Reading reading)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(reading, Json.Reading);
        publisher.Send(topics.Reading(scanner), json);
        store.Reading(reading, json);
        instruments.Count(scanner, reading);
    }

    public void Sensitivity(string scanner, Sensitivity sensitivity) =>
        _ = publisher.Retain(topics.Sensitivity(scanner), JsonSerializer.SerializeToUtf8Bytes(sensitivity, Json.Sensitivity));

    public void Alarm(string scanner, Alarm alarm, Activity? trace)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(alarm, Json.Alarm);
        _ = DeliverAsync(scanner, alarm, json, store.Alarm(scanner, alarm, json));
        instruments.Count(scanner, alarm);
        trace?.AddEvent(new(alarm.Name.Name(), tags: new() { ["state"] = alarm.State.Name(), ["id"] = alarm.Id }));
        logger.Alarm(scanner, alarm);
    }

    /// <summary>Publishes a transition that an earlier run stored.</summary>
    public void AlarmAgain(string scanner, Alarm alarm) =>
        _ = DeliverAsync(scanner, alarm, JsonSerializer.SerializeToUtf8Bytes(alarm, Json.Alarm), null);

    private async Task DeliverAsync(string scanner, Alarm alarm, byte[] json, Task? stored)
    {
        await publisher.Retain(topics.Alarm(scanner, alarm.Name), json, stored);
        store.Delivered(alarm);
    }

    private Task Publish(SessionInfo session, Task? ready)
    {
        var delivered = publisher.Retain(
            topics.Session(session.Scanner), JsonSerializer.SerializeToUtf8Bytes(session, Json.SessionInfo), ready);
        return publisher.IsConnected ? delivered : Task.CompletedTask;
    }
}
