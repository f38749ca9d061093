using System.Diagnostics;
using System.Threading.Channels;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.CommandLine;
using ThermoMonitor.Daemon.Storage;
using ThermoMonitor.Daemon.Telemetry;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>One scan under way: a bounded channel into its own engine.</summary>
internal sealed class LiveSession
{
    private const int QueuedReadouts = 4;

    private static readonly TimeSpan EndPatience = TimeSpan.FromSeconds(2), Breath = TimeSpan.FromMilliseconds(20);

    // A source is not read until its session has been announced, so its first silence may be our doing.
    private static readonly TimeSpan FirstBreath = TimeSpan.FromMilliseconds(500);

    // An idle engine runs inline on the thread that brought the last byte, while the samples are still in its cache.
    private readonly Channel<Arrival> _queue = Channel.CreateBounded<Arrival>(
        new BoundedChannelOptions(QueuedReadouts) { SingleReader = true, AllowSynchronousContinuations = true });

    private readonly Scanner _scanner;
    private readonly Thermometer _engine;
    private readonly Recorder? _recorder;
    private readonly Pulse _pulse;
    private readonly SessionServices _services;
    private readonly Task _running;
    private volatile bool _working, _ending, _over, _spectrumIsOld;
    private volatile string? _failure;
    private volatile Notice? _warning;
    private long _workedAt;

    public LiveSession(
        SessionInfo info,
        Exam exam,
        Scanner scanner,
        Thermometer engine,
        Recorder? recorder,
        Pulse pulse,
        SessionServices services)
    {
        (Info, Exam, _scanner, _engine, _recorder, _pulse, _services) = (info, exam, scanner, engine, recorder, pulse, services);
        Trace = services.Instruments.StartTrace(info);
        _running = RunAsync();
    }

    public SessionInfo Info { get; }

    public Exam Exam { get; }

    public Activity? Trace { get; }

    public bool IsEnding => _ending;

    /// <summary>Whether it is working off a backlog, as against waiting for its source.</summary>
    public bool IsBusy =>
        _working
        || (Volatile.Read(ref _workedAt) is > 0 and var at ? Stopwatch.GetElapsedTime(at) < Breath : Silence < FirstBreath);

    public int QueueDepth => _queue.Reader.Count;

    public TimeSpan Silence => _pulse.Silence;

    public TimeSpan SilenceLimit => _pulse.Limit;

    public string? StorageFault => _recorder?.Fault ?? _services.Store.Fault;

    /// <summary>Whether anything has shown yet that storage works.</summary>
    public bool IsStoring => _recorder?.Proven ?? true;

    /// <summary>Takes over the readout. It waits while the engine is behind, which slows the sender and drops nothing.</summary>
    /// <exception cref="InputException">The engine has failed, and the session must be ended.</exception>
    public async ValueTask AddAsync(Readout readout)
    {
        _pulse.Beat(readout);
        await _queue.Writer.WriteAsync(new(readout, Stopwatch.GetTimestamp()));
        if (_failure is { } failure)
        {
            throw new InputException(failure);
        }
    }

    /// <summary>Logs what is amiss with the source, once, and puts it in the summary.</summary>
    public void Warn(Notice warning)
    {
        if (_warning is null)
        {
            _services.Logger.SourceAmiss(Info.Scanner, (_warning = warning).Text);
        }
    }

    /// <summary>Asks the engine to renew <see cref="Scanner.Spectrum"/> between transients, unless it has better to do.</summary>
    public void RequestSpectrum()
    {
        if (_spectrumIsOld && QueueDepth == 0)
        {
            _queue.Writer.TryWrite(default);
        }
    }

    /// <summary>Works off what is queued, then stores and publishes the end. Call it once.</summary>
    /// <param name="outcome">How the source ended.</param>
    /// <param name="cause">For a cut or a failure, the words for the signal-lost alarm.</param>
    public async Task<SessionInfo> EndAsync(SessionOutcome outcome, string? cause = null)
    {
        _ending = true;
        _queue.Writer.Complete();
        try
        {
            await _running;
            await (_recorder?.FinishAsync(outcome == SessionOutcome.Closed) ?? Task.CompletedTask);
            var (summary, spectrum, state) = Conclude();
            var ended = Info with
            {
                EndedAt = _services.Time.GetUtcNow(),
                Outcome = _failure is null ? outcome : SessionOutcome.Failed,
                Summary = summary,
            };
            var exam = Exam with { State = state ?? Exam.State };
            var lost = ended.Outcome is SessionOutcome.Cut or SessionOutcome.Failed;
            (_scanner.Exam, _scanner.Spectrum) = (Task.FromResult<Exam?>(exam), spectrum);
            _scanner.End(ended, lost ? _failure ?? cause ?? "The source went away." : null);
            var announced = _services.Announcer.Ended(ended, spectrum, exam);
            Trace?.SetTag("outcome", ended.Outcome.Value.Name())
                .SetTag("transients", summary?.Transients)
                .SetStatus(lost ? ActivityStatusCode.Error : ActivityStatusCode.Ok);
            Release();
            await announced.WaitAsync(EndPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return ended;
        }
        finally
        {
            Release();
        }
    }

    private void Release()
    {
        if (!_over)
        {
            Trace?.Dispose();
            _services.Scanners.Release(_scanner);
            _over = true;
        }
    }

    private async Task RunAsync()
    {
        while (await _queue.Reader.WaitToReadAsync())
        {
            _working = true;
            while (_queue.Reader.TryRead(out var arrival))
            {
                if (_failure is null)
                {
                    Work(arrival);
                }

                // After the reading is out, and even if the engine failed: that is the recording someone will want.
                if (arrival.Readout is { } readout && _recorder is not null)
                {
                    await _recorder.AddAsync(readout);
                }
                else
                {
                    arrival.Readout?.Dispose();
                }
            }

            Volatile.Write(ref _workedAt, Stopwatch.GetTimestamp());
            _working = false;
        }
    }

    private void Work(Arrival arrival)
    {
        try
        {
            if (arrival.Readout is { } readout)
            {
                Measure(readout, arrival.Timestamp);
            }
            else
            {
                _spectrumIsOld = false;
                _scanner.Spectrum = _engine.Spectrum(averaged: false);
            }
        }
        catch (Exception error) when (arrival.Readout is null)
        {
            // A picture is not worth a session.
            _services.Logger.EngineFailed(error, Info.Session);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    private void Measure(Readout readout, long arrivedAt)
    {
        var start = Stopwatch.GetTimestamp();
        var readings = _engine.Process(readout);
        var measured = Stopwatch.GetTimestamp();
        for (var i = 0; i < readings.Count; i++)
        {
            _services.Announcer.Reading(Info.Scanner, readings[i]);
        }

        var instruments = _services.Instruments;
        var published = instruments.Time(Stage.Publish, measured);
        _scanner.Observe(readings, _engine.Sensitivity);
        _spectrumIsOld = true;
        instruments.Time(Stage.Queue, arrivedAt, start);
        instruments.Time(Stage.Engine, start, measured);
        instruments.Time(Stage.Total, arrivedAt, published);
    }

    private (ScanSummary? Summary, SpectrumView? Spectrum, ExamState? State) Conclude()
    {
        try
        {
            var summary = _engine.Summarize();
            summary = _warning is { } warning ? summary.WithWarnings([warning, .. summary.Notices]) : summary;
            return (summary, _engine.Spectrum(averaged: true), _engine.CarryOver());
        }
        catch (Exception error)
        {
            Fail(error);
            return default;
        }
    }

    // One session's fault must end that session alone, and be heard.
    private void Fail(Exception error)
    {
        if (error is InputException or NoResultException)
        {
            _failure ??= error.Message;
            return;
        }

        _failure ??= "The engine failed. This is a bug in ThermoMonitor; please report it with the log and the recording.";
        _services.Logger.EngineFailed(error, Info.Session);
    }

    /// <summary>A readout and when its last byte came; without one, a request for the spectrum.</summary>
    private readonly record struct Arrival(Readout? Readout, long Timestamp);
}
