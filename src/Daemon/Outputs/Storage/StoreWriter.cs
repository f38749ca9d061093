using System.Diagnostics;
using Microsoft.Data.Sqlite;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>
/// The one thread that writes the database, in batches, so that no caller ever waits for the disk.
/// What cannot be written is kept and tried again.
/// </summary>
internal sealed class StoreWriter(DataFolder folder, MonitorSettings settings, ILogger<StoreWriter> logger)
    : IHostedService, IHealthReporter, IDisposable
{
    private const int MaxWaiting = 20_000;

    // Less than this, and the database will not last a scan.
    private const double LeastFreeMb = 1;

    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly AutoResetEvent _wake = new(false);
    private readonly List<Statement> _batch = [];
    private readonly List<Statement> _queue = [];
    private TaskCompletionSource? _committed;
    private Task _writing = Task.CompletedTask;
    private IDisposable? _folderLock;
    private SqliteConnection? _database;
    private volatile bool _stopping, _overflowed;
    private volatile string? _fault, _noRoom;
    private long _roomCheckedAt;

    /// <summary>Why a scan would not be kept whole just now, if it would not.</summary>
    public string? Fault =>
        _fault ?? _noRoom ?? (_overflowed ? "The database is too slow, and readings are being left out of it." : null);

    public string? Ailment => Fault is null ? null : "storage-failing";

    /// <summary>Queues a statement that may be dropped if the disk has failed for long.</summary>
    public void Offer(Statement statement)
    {
        lock (_gate)
        {
            _overflowed = _queue.Count >= MaxWaiting;
            if (!_overflowed)
            {
                _queue.Add(statement);
            }
        }
    }

    /// <summary>Queues statements that are never dropped. The task ends when they are committed, or have failed once.</summary>
    public Task Write(params ReadOnlySpan<Statement> statements)
    {
        lock (_gate)
        {
            _queue.AddRange(statements);
            if (_fault is not null || _stopping)
            {
                return Task.CompletedTask;
            }

            _wake.Set();
            return (_committed ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            Open();
            CheckRoom();
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error))
        {
            Fail(error);
        }

        _writing = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        Dispose();
        return _writing.WaitAsync(cancellationToken);
    }

    public void Dispose()
    {
        _stopping = true;
        _wake.Set();
    }

    private void Run()
    {
        for (var last = false; !last;)
        {
            _wake.WaitOne(_fault is null ? BatchInterval : RetryInterval);
            TaskCompletionSource? committed;
            lock (_gate)
            {
                (committed, _committed, last) = (_committed, null, _stopping);

                // A batch that failed goes first and alone, so that the queue's limit bounds the memory.
                if (_batch.Count == 0 || last)
                {
                    _batch.AddRange(_queue);
                    _queue.Clear();
                    _overflowed = false;
                }
            }

            TryCommit();
            committed?.SetResult();
            if (_fault is null && Stopwatch.GetElapsedTime(_roomCheckedAt) > RetryInterval)
            {
                CheckRoom();
            }
        }

        if (_batch.Count > 0)
        {
            logger.EntriesLost(_batch.Count, folder.Database);
        }

        _database?.Dispose();
        _folderLock?.Dispose();
    }

    private void CheckRoom()
    {
        _roomCheckedAt = Stopwatch.GetTimestamp();
        try
        {
            DataFolder.RequireRoom(folder.Root, LeastFreeMb);
            if (settings.Storage.Record)
            {
                folder.RequireRoomForRecordings(settings.Storage.MinFreeMb);
            }

            _noRoom = null;
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error) || error is ArgumentException)
        {
            if (_noRoom is null)
            {
                logger.NoRoom(folder.Root, error.Message);
            }

            _noRoom = "There is no room for a scan. Check the data folder and its free space ('storage.minFreeMb').";
        }
    }

    private void TryCommit()
    {
        try
        {
            if (_database is not null && _batch.Count > 0 && !File.Exists(folder.Database))
            {
                throw new IOException("The file has been removed.");
            }

            Commit(_database ?? Open());
            if (_fault is not null)
            {
                _fault = null;
                logger.StoreRecovered();
            }
        }
        catch (Exception error)
        {
            // Whatever the cause, this thread must live to raise the alarm and to try again.
            Fail(error);
        }
    }

    private void Commit(SqliteConnection database)
    {
        if (_batch.Count == 0)
        {
            return;
        }

        using var transaction = database.BeginTransaction();
        using var command = database.CreateCommand();
        foreach (var statement in _batch)
        {
            statement.BindTo(command).ExecuteNonQuery();
        }

        transaction.Commit();
        _batch.Clear();
    }

    private SqliteConnection Open()
    {
        folder.Create();
        _folderLock?.Dispose();
        _folderLock = folder.Lock();
        return _database = Schema.OpenForWriting(folder);
    }

    private void Fail(Exception error)
    {
        if (_fault is null)
        {
            logger.StoreFailing(folder.Database, error.Message);
        }

        _fault = "The database cannot be written. Check the data folder and its free space.";
        _database?.Dispose();
        _database = null;
    }
}
