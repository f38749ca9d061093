using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;

namespace ThermoMonitor.Daemon.Sessions;

internal static partial class SessionLog
{
    [LoggerMessage(LogLevel.Information, "{Scanner}: session {Session} started")]
    public static partial void SessionStarted(this ILogger logger, string scanner, string session);

    [LoggerMessage(LogLevel.Warning, "{Scanner}: {Warning}")]
    public static partial void SourceAmiss(this ILogger logger, string scanner, string warning);

    [LoggerMessage(LogLevel.Information, "{Scanner}: {Change} (by {By})")]
    public static partial void ExamChanged(this ILogger logger, string scanner, string change, string? by);

    [LoggerMessage(LogLevel.Error, "The engine failed in session {Session}")]
    public static partial void EngineFailed(this ILogger logger, Exception error, string session);

    public static void SessionEnded(this ILogger logger, SessionInfo session)
    {
        var outcome = session.Outcome?.Name();
        logger.SessionEnded(session.Scanner, session.Session, outcome, session.Summary?.Transients);
    }

    public static void Alarm(this ILogger logger, string scanner, Alarm alarm)
    {
        var (name, state, priority) = (alarm.Name.Name(), alarm.State.Name(), alarm.Priority.Name());
        var level = alarm.State == AlarmState.Active ? LogLevel.Warning : LogLevel.Information;
        logger.Alarm(level, scanner, name, state, priority, alarm.Message, alarm.Session);
    }

    [LoggerMessage(LogLevel.Information, "{Scanner}: session {Session} ended ({Outcome}) after {Readings} readings")]
    private static partial void SessionEnded(this ILogger logger, string scanner, string session, string? outcome, int? readings);

    [LoggerMessage("{Scanner}: ALARM {Alarm} {AlarmState} ({Priority}): {Text} [{Session}]")]
    private static partial void Alarm(
        this ILogger logger,
        LogLevel level,
        string scanner,
        string alarm,
        string alarmState,
        string priority,
        string text,
        string session);
}
