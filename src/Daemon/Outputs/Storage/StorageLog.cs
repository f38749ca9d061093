namespace ThermoMonitor.Daemon.Outputs.Storage;

internal static partial class StorageLog
{
    [LoggerMessage(LogLevel.Warning, "Part of the last run could not be taken up: {Cause}")]
    public static partial void RecoveryFailed(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "{Path} cannot be written; monitoring goes on. {Cause}")]
    public static partial void StoreFailing(this ILogger logger, string path, string cause);

    [LoggerMessage(LogLevel.Error, "{Path} has no room for a scan; monitoring goes on: {Cause}")]
    public static partial void NoRoom(this ILogger logger, string path, string cause);

    [LoggerMessage(
        LogLevel.Error,
        "Stopping with {Count} entries (readings, alarms and sessions) not written to {Path}: they are lost, and the next run "
        + "will not know of their dose or alarms. This log has every alarm")]
    public static partial void EntriesLost(this ILogger logger, int count, string path);

    [LoggerMessage(LogLevel.Information, "The database is being written again")]
    public static partial void StoreRecovered(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "Recording to {Path} stopped, and monitoring goes on: {Cause}")]
    public static partial void RecordingStopped(this ILogger logger, string path, string cause);

    [LoggerMessage(LogLevel.Information, "Deleted session {Session}, which is older than {Days} days")]
    public static partial void SessionExpired(this ILogger logger, string session, double days);

    [LoggerMessage(LogLevel.Warning, "Old sessions could not be deleted: {Cause}")]
    public static partial void RetentionFailed(this ILogger logger, string cause);
}
