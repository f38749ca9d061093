using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Inputs.Mrd;

/// <summary>One connection to the scanner socket, which is one session.</summary>
internal sealed class MrdConnection : IDisposable
{
    // The most that stays off the large-object heap.
    private const int BufferBytes = 64 << 10;

    private static readonly TimeSpan ClosingPatience = TimeSpan.FromSeconds(2);

    private readonly Socket _socket;
    private readonly MrdSettings _settings;
    private readonly PipeReader _pipe;
    private readonly MrdStreamReader _reader;

    public MrdConnection(Socket socket, MrdSettings settings)
    {
        (_socket, _settings) = (socket, settings);
        _pipe = PipeReader.Create(new NetworkStream(socket), new(bufferSize: BufferBytes));
        _reader = new(_pipe);
    }

    /// <summary>Runs the session to its end, and gives what the scanner should be told went wrong, if anything.</summary>
    public async Task<string?> RunAsync(SessionIntake intake, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        LiveSession? session = null;
        (SessionOutcome Outcome, string? Fault) end = (SessionOutcome.Failed, "The daemon failed. See its log.");
        try
        {
            deadline.CancelAfter(TimeSpan.FromSeconds(_settings.HeaderTimeoutS));
            if (await _reader.ReadHeaderAsync(deadline.Token) is { } header)
            {
                deadline.CancelAfter(Timeout.InfiniteTimeSpan);
                if (header.IsAdjustment)
                {
                    // The reader skips all its readouts, so this reads to the end. It is no session, and ends no exam.
                    deadline.CancelAfter(TimeSpan.FromSeconds(_settings.IdleTimeoutS));
                    (await _reader.ReadAsync(deadline.Token))?.Dispose();
                    return null;
                }

                session = await intake.OpenAsync(header);
                await PumpAsync(session, deadline);
            }

            end = _reader.End == MrdStreamEnd.Closed ? (SessionOutcome.Closed, null) : Cut();
        }
        catch (InputException error)
        {
            end = (SessionOutcome.Failed, error.Message);
        }
        catch (IOException)
        {
            end = Cut();
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            end = (SessionOutcome.Interrupted, "The daemon is shutting down.");
        }
        catch (OperationCanceledException) when (session is null)
        {
            end = (SessionOutcome.Cut, $"No header in {_settings.HeaderTimeoutS} s ('mrd.headerTimeoutS').");
        }
        catch (OperationCanceledException)
        {
            end = (SessionOutcome.Cut, $"No readout came for {_settings.IdleTimeoutS} s, the idle limit ('mrd.idleTimeoutS').");
        }
        finally
        {
            await (session?.EndAsync(end.Outcome, end.Fault) ?? Task.CompletedTask);
        }

        return end.Fault;
    }

    /// <summary>Says what went wrong, if anything, and answers with a close message.</summary>
    public async Task CloseAsync(string? fault)
    {
        var answer = new ArrayBufferWriter<byte>();
        var writer = new MrdWriter(answer);
        if (fault is not null)
        {
            writer.WriteText($"ERROR {fault}");
        }

        writer.WriteClose();
        using var patience = new CancellationTokenSource(ClosingPatience);
        await _socket.SendAsync(answer.WrittenMemory, patience.Token);
        _socket.Shutdown(SocketShutdown.Send);

        // Closing with bytes unread would reset the connection, and the scanner would lose the answer.
        while (await _pipe.ReadAsync(patience.Token) is { IsCompleted: false } unread)
        {
            _pipe.AdvanceTo(unread.Buffer.End);
        }
    }

    public void Dispose()
    {
        _reader.Dispose();
        _pipe.Complete();
    }

    private async Task PumpAsync(LiveSession session, CancellationTokenSource deadline)
    {
        while (true)
        {
            deadline.CancelAfter(TimeSpan.FromSeconds(_settings.IdleTimeoutS));
            if (await _reader.ReadAsync(deadline.Token) is not { } readout)
            {
                return;
            }

            if (_reader.TimesNote is { } note)
            {
                session.Warn(note);
            }

            await session.AddAsync(new ReadoutInput(readout));
        }
    }

    // A connection that never sent a byte is a port probe, and no fault.
    private (SessionOutcome, string?) Cut() =>
        (SessionOutcome.Cut, _reader.BytesRead == 0 ? null : "The connection was cut without a close message.");
}
