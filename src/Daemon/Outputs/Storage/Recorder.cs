using System.Diagnostics;
using System.Threading.Channels;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>
/// Writes one session's input as an MRD stream file, on a thread of its own so that a hung disk starves nothing.
/// After a fault it writes no more: a file with a hole would replay to other readings.
/// </summary>
internal sealed class Recorder : IInputRecorder
{
    // A write that takes longer than its patience is a stall once this many inputs wait behind it.
    private const int WaitingAtStall = 16;

    // No live scanner gets this far ahead of a working disk; a replay at full speed can.
    private const long MostWaitingBytes = 16 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ClosingPatience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);

    // Its continuations only wake the writing thread, so they may run inline.
    private readonly Channel<SessionInput> _queue = Channel.CreateUnbounded<SessionInput>(
        new UnboundedChannelOptions { AllowSynchronousContinuations = true });

    private readonly string _path;
    private readonly double _minFreeMb;
    private readonly Instruments _instruments;
    private readonly ILogger _logger;
    private readonly Task _writing;
    private volatile string? _fault;
    private volatile bool _proven, _closedByScanner;
    private long _waitingBytes, _busySince = Stopwatch.GetTimestamp();

    public Recorder(string path, SessionHeader header, double minFreeMb, Instruments instruments, ILogger logger)
    {
        (_path, _minFreeMb, _instruments, _logger) = (path, minFreeMb, instruments, logger);
        _writing = Task.Factory.StartNew(() => Run(header), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public string? Fault => _fault;

    public bool Proven => _proven;

    public void Add(SessionInput input)
    {
        Interlocked.Add(ref _waitingBytes, BytesOf(input));
        if (!_queue.Writer.TryWrite(input))
        {
            input.Dispose();
        }

        FailIfStalled();
    }

    public async ValueTask RoomAsync()
    {
        while (_fault is null && _queue.Reader.Count >= WaitingAtStall && Volatile.Read(ref _waitingBytes) > MostWaitingBytes)
        {
            await Task.Delay(1);
            FailIfStalled();
        }
    }

    /// <summary>Ends the file; with a close message only if the scanner sent one.</summary>
    public async Task FinishAsync(bool closed)
    {
        _closedByScanner = closed;
        _queue.Writer.TryComplete();
        await _writing.WaitAsync(ClosingPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static int BytesOf(SessionInput input) =>
        input is ReadoutInput { Readout: var readout } ? sizeof(float) * readout.Samples.Length : 0;

    private void FailIfStalled()
    {
        if (_queue.Reader.Count >= WaitingAtStall
            && Volatile.Read(ref _busySince) is > 0 and var since
            && Stopwatch.GetElapsedTime(since) > Patience)
        {
            Fail("the disk does not keep up");
        }
    }

    // An input that cannot be written stops the recording, loudly, as a replay without it would differ.
    private static void Write(MrdWriter writer, SessionInput input)
    {
        switch (input)
        {
            case ReadoutInput { Readout: var readout }:
                writer.WriteReadout(readout);
                break;
            case EventInput noted:
                writer.WriteText(noted.Text);
                break;
            default:
                throw new NotSupportedException("an input has no stored form");
        }
    }

    private void Run(SessionHeader header)
    {
        try
        {
            Write(header);
        }
        catch (Exception error)
        {
            // Whatever went wrong, the user must hear that nothing is being recorded.
            Fail(error.Message.Replace($" : '{_path}'", "").TrimEnd('.'));
        }

        while (_queue.Reader.TryRead(out var unwritten))
        {
            unwritten.Dispose();
        }
    }

    private void Write(SessionHeader header)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(_path)!).FullName;
        DataFolder.RequireRoom(folder, _minFreeMb);

        // Unbuffered, so that each transient is the operating system's at once and survives the death of the process.
        using var file = new FileStream(
            _path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
        var writer = new MrdWriter(file);
        writer.WriteHeader(header);
        var checkedAt = Stopwatch.GetTimestamp();
        while (Next() is { } input)
        {
            var start = Stopwatch.GetTimestamp();
            Volatile.Write(ref _busySince, start);
            Interlocked.Add(ref _waitingBytes, -BytesOf(input));
            using (input)
            {
                Write(writer, input);
            }

            _instruments.Time(Stage.Record, start, Stopwatch.GetTimestamp());
            _proven = true;
            if (Stopwatch.GetElapsedTime(checkedAt) > CheckInterval)
            {
                checkedAt = start;
                RequireFile();
                DataFolder.RequireRoom(folder, _minFreeMb);
            }
        }

        if (_closedByScanner && _fault is null)
        {
            writer.WriteClose();
        }

        RequireFile();
        file.Flush(flushToDisk: true);
    }

    private SessionInput? Next()
    {
        Volatile.Write(ref _busySince, 0);
        SessionInput? input;
        while (!_queue.Reader.TryRead(out input))
        {
            if (!_queue.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
            {
                return null;
            }

            // The reading of this transient is on its way to subscribers: on a small machine, leave it the cores.
            Thread.Sleep(1);
        }

        return input;
    }

    private void RequireFile()
    {
        if (!File.Exists(_path))
        {
            throw new IOException("the file has been removed");
        }
    }

    private void Fail(string cause)
    {
        if (Interlocked.CompareExchange(ref _fault, $"The recording stopped: {cause}.", null) is null)
        {
            _queue.Writer.TryComplete();
            _logger.RecordingStopped(_path, cause);
        }
    }
}
