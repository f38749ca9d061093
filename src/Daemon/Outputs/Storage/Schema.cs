using Microsoft.Data.Sqlite;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Common;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>Opens the database, whose version is SQLite's <c>user_version</c>.</summary>
internal static class Schema
{
    // Step N takes version N to N + 1. Released steps never change: add one.
    private static readonly string[] Steps =
    [
        """
        CREATE TABLE sessions (
            id TEXT PRIMARY KEY,
            scanner TEXT NOT NULL,
            exam TEXT NOT NULL,
            started_at TEXT NOT NULL,
            ended_at TEXT,
            outcome TEXT,
            protocol TEXT,
            version TEXT NOT NULL,
            settings TEXT NOT NULL,
            calibration TEXT NOT NULL,
            summary TEXT,
            spectrum TEXT);
        CREATE TABLE readings (
            session TEXT NOT NULL,
            number INTEGER NOT NULL,
            json TEXT NOT NULL,
            PRIMARY KEY (session, number));
        CREATE TABLE alarms (
            sequence INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            session TEXT NOT NULL,
            scanner TEXT NOT NULL,
            name TEXT NOT NULL,
            state TEXT NOT NULL,
            json TEXT NOT NULL,
            delivered INTEGER NOT NULL DEFAULT 0);
        CREATE INDEX alarms_by_session ON alarms (session);
        CREATE VIEW outstanding_alarms AS
            SELECT * FROM alarms
            WHERE NOT delivered OR (state <> 'cleared' AND sequence IN (SELECT MAX(sequence) FROM alarms GROUP BY scanner, name));
        CREATE TABLE exams (
            scanner TEXT PRIMARY KEY,
            id TEXT NOT NULL,
            study_key TEXT,
            frame_key TEXT,
            names_patient INTEGER NOT NULL,
            state BLOB);
        """,
        """
        ALTER TABLE exams ADD COLUMN patient_key TEXT;
        ALTER TABLE exams ADD COLUMN scanner_identity TEXT;
        ALTER TABLE exams ADD COLUMN is_over INTEGER NOT NULL DEFAULT 0;
        CREATE TABLE setups (scanner TEXT PRIMARY KEY, json TEXT NOT NULL);
        CREATE TABLE events (
            sequence INTEGER PRIMARY KEY AUTOINCREMENT,
            session TEXT,
            exam TEXT NOT NULL,
            kind TEXT NOT NULL,
            json TEXT NOT NULL);
        CREATE INDEX events_by_session ON events (session);
        CREATE INDEX events_by_exam ON events (exam, kind);
        CREATE INDEX sessions_by_exam ON sessions (exam);
        """,
    ];

    /// <summary>Creates or upgrades the database.</summary>
    public static SqliteConnection OpenForWriting(DataFolder folder) => Open(folder, SqliteOpenMode.ReadWriteCreate, database =>
    {
        var version = VersionOf(database, folder);

        // In WAL mode a commit survives the death of the process without waiting for the disk.
        Execute(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608");
        for (; version < Steps.Length; version++)
        {
            Execute(database, $"BEGIN; {Steps[version]} PRAGMA user_version = {version + 1}; COMMIT");
        }

        // A write that changes nothing, to learn now and not in mid-scan whether any can be made.
        Execute(database, $"PRAGMA user_version = {version}");
    });

    public static SqliteConnection OpenForReading(DataFolder folder) => Open(folder, SqliteOpenMode.ReadOnly, database =>
    {
        // A reader upgrades nothing, so for it the first version has events, but none.
        if (VersionOf(database, folder) == 1)
        {
            Execute(database, "PRAGMA temp_store = MEMORY; CREATE TEMP TABLE events (sequence, session, exam, kind, json)");
        }
    });

    private static SqliteConnection Open(DataFolder folder, SqliteOpenMode mode, Action<SqliteConnection> prepare)
    {
        var source = new SqliteConnectionStringBuilder
        {
            DataSource = folder.Database,
            Mode = mode,
            Pooling = false,
            DefaultTimeout = 2,
        };
        var database = new SqliteConnection(source.ConnectionString);
        try
        {
            database.Open();
            prepare(database);
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    private static long VersionOf(SqliteConnection database, DataFolder folder)
    {
        var version = (long)Execute(database, "PRAGMA user_version")!;
        return version <= Steps.Length
            ? version
            : throw new InputException(
                $"{folder.Database}: a later release of ThermoMonitor wrote this database (version {version}; "
                + $"this release reads up to {Steps.Length}). Upgrade, or give another --data-dir.");
    }

    private static object? Execute(SqliteConnection database, string sql)
    {
        using var command = new SqliteCommand(sql, database);
        return command.ExecuteScalar();
    }
}
