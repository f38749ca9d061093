using System.Text.Json;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>Tells the journal, the sinks and the log what happened, in the order that is promised. Nothing blocks.</summary>
internal sealed class Announcer(ISessionJournal journal, IEnumerable<ISessionSink> sinks, ILogger<Announcer> logger)
{
    private readonly ISessionSink[] _sinks = [.. sinks];

    public void Opening(SessionInfo session) => Array.ForEach(_sinks, sink => sink.Opening(session));

    /// <summary>The task ends when every sink's audience has been told.</summary>
    public Task Started(SessionInfo session, string? protocol, Exam exam, ExamSetup setup)
    {
        logger.SessionStarted(session.Scanner, session.Session);
        _ = journal.Started(session, protocol, exam, setup);
        return TellAll(sink => sink.Started(session));
    }

    /// <inheritdoc cref="Started"/>
    public Task Ended(SessionInfo session, SpectrumView? spectrum, Exam? exam)
    {
        logger.SessionEnded(session);

        // Whoever hears of the end from one sink finds that the others have it too.
        var allTold = new TaskCompletionSource();
        var stored = Task.WhenAll(journal.Ended(session, spectrum, exam), allTold.Task);
        var heard = TellAll(sink => sink.Ended(session, stored));
        allTold.SetResult();
        return Task.WhenAll(stored, heard);
    }

    /// <summary>A reading is worth most at once, so it alone goes out before it is stored.</summary>
    public void Reading(string scanner, Reading reading)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(reading, WireJson.Instance.Reading);
        foreach (var sink in _sinks)
        {
            sink.Reading(scanner, reading, json);
        }

        journal.Reading(reading, json);
    }

    public void Setup(string scanner, SetupInForce setup)
    {
        journal.Setup(scanner, setup);
        Array.ForEach(_sinks, sink => sink.Setup(scanner, setup));
    }

    public void Event(string scanner, string exam, SessionEvent noted)
    {
        journal.Event(exam, noted);
        if (noted.Kind is EventKind.Limits or EventKind.ExamEnd)
        {
            var words = noted.Describe();
            logger.ExamChanged(scanner, words, noted.By);
        }
    }

    public void ExamEnded(string scanner, Exam exam) => journal.ExamEnded(scanner, exam);

    public void Refused(string scanner, string request, string reason) =>
        Array.ForEach(_sinks, sink => sink.Refused(scanner, request, reason));

    public void Timed(in ReadoutTimes times)
    {
        foreach (var sink in _sinks)
        {
            sink.Timed(times);
        }
    }

    public void Sensitivity(string scanner, Sensitivity sensitivity) =>
        Array.ForEach(_sinks, sink => sink.Sensitivity(scanner, sensitivity));

    public void Alarm(string scanner, Alarm alarm)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(alarm, WireJson.Instance.Alarm);
        var stored = journal.Alarm(scanner, alarm, json);
        _ = MarkDeliveredAsync(alarm, TellAll(sink => sink.Alarm(scanner, alarm, json, stored)));
        logger.Alarm(scanner, alarm);
    }

    /// <summary>Announces a transition that an earlier run stored.</summary>
    public void AlarmRestored(string scanner, Alarm alarm)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(alarm, WireJson.Instance.Alarm);
        _ = MarkDeliveredAsync(alarm, TellAll(sink => sink.AlarmRestored(scanner, alarm, json)));
    }

    private Task TellAll(Converter<ISessionSink, Task> tell) => Task.WhenAll(Array.ConvertAll(_sinks, tell));

    private async Task MarkDeliveredAsync(Alarm alarm, Task heard)
    {
        await heard;
        journal.Delivered(alarm);
    }
}
