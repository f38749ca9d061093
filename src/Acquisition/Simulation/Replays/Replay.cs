using System.IO.Pipelines;
using System.Net.Sockets;
using ThermoMonitor.Acquisition.Formats.Mrd;

namespace ThermoMonitor.Acquisition.Simulation.Replays;

/// <summary>Plays the scanner: sends a recording to an MRD server and waits for it to answer the close.</summary>
internal sealed class Replay(string host, int port)
{
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromMinutes(2);

    /// <summary>How many times faster than recorded; infinity sends as fast as the server takes it.</summary>
    public double Speed { get; init; } = 1;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Called with the count so far after each readout has gone.</summary>
    public Action<int>? Sent { get; init; }

    /// <summary>Text messages to send too, by the number of readouts before each.</summary>
    public ILookup<int, string>? Texts { get; init; }

    /// <summary>Sends it all. Cancelling cuts the connection with no close message, as a failing scanner would.</summary>
    /// <exception cref="InputException">The server cannot be reached, or ended the session itself.</exception>
    public async Task<ReplayResult> SendAsync(Recording recording, CancellationToken cancellation = default)
    {
        using var client = await ConnectAsync(cancellation);
        var stream = client.GetStream();
        using var hungUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var texts = new List<string>();
        var answer = ListenAsync(stream, texts, hungUp);
        int? sent = null;
        try
        {
            sent = await WriteAsync(recording, stream, hungUp.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            // The server hung up; what it said first is the better message.
        }
        catch
        {
            client.Close();
            await answer;
            throw;
        }

        await Task.WhenAny(answer, Task.Delay(AnswerPatience, hungUp.Token));
        client.Close();
        var end = await answer;
        cancellation.ThrowIfCancellationRequested();
        if (sent is { } readouts && end == MrdStreamEnd.Closed
            && !texts.Any(text => text.StartsWith("ERROR", StringComparison.Ordinal)))
        {
            return new ReplayResult(readouts, texts);
        }

        throw new InputException(texts.Count > 0
            ? $"The server at {host}:{port} ended the session: {string.Join(" ", texts)}"
            : $"The server at {host}:{port} did not see the session to its end. Check that this is the MRD port, and read its "
                + "log.");
    }

    private async Task<TcpClient> ConnectAsync(CancellationToken cancellation)
    {
        var client = new TcpClient { NoDelay = true };
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(ConnectPatience);
        try
        {
            await client.ConnectAsync(host, port, patience.Token);
            return client;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            client.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw new InputException(
                $"Cannot connect to {host}:{port} ({(error as SocketException)?.SocketErrorCode ?? SocketError.TimedOut}). "
                + "Start the daemon with 'thermomonitor serve', or give its address with --to HOST:PORT.",
                error);
        }
    }

    private async Task<int> WriteAsync(Recording recording, Stream stream, CancellationToken cancellation)
    {
        var pipe = PipeWriter.Create(stream, new StreamPipeWriterOptions(leaveOpen: true));
        var writer = new MrdWriter(pipe);
        writer.WriteHeader(recording.Header, patientId: recording.Header.PatientDigest);
        var pace = new ReplayPace(recording.Header.Scan.RepetitionTimeS);
        var started = Clock.GetTimestamp();
        var count = 0;
        foreach (var readout in recording.Readouts)
        {
            WriteTexts(writer, count);
            using (readout)
            {
                writer.WriteReadout(readout);

                // Against the start and not the last readout, so that late timers do not add up.
                var waitS = (pace.DueS(readout) / Speed) - Clock.GetElapsedTime(started).TotalSeconds;
                if (waitS > 0)
                {
                    await Task.Delay(TimeSpan.FromSeconds(Math.Min(waitS, 86_400)), Clock, cancellation);
                }
            }

            await pipe.FlushAsync(cancellation);
            count++;
            Sent?.Invoke(count);
        }

        WriteTexts(writer, count);
        writer.WriteClose();
        await pipe.FlushAsync(cancellation);
        await pipe.CompleteAsync();
        return count;
    }

    private void WriteTexts(MrdWriter writer, int place)
    {
        foreach (var text in Texts?[place] ?? [])
        {
            writer.WriteText(text);
        }
    }

    private static async Task<MrdStreamEnd> ListenAsync(Stream stream, List<string> texts, CancellationTokenSource hungUp)
    {
        const int MostTextsKept = 100;
        using var reader = new MrdStreamReader(PipeReader.Create(stream));
        try
        {
            while (await reader.ReadTextAsync() is { } text)
            {
                if (texts.Count < MostTextsKept)
                {
                    texts.Add(text);
                }
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or InputException)
        {
            // A reset, or an answer that is not MRD: either way the session did not end with a close.
        }

        await hungUp.CancelAsync();
        return reader.End;
    }
}

/// <summary>What a finished replay sent and heard.</summary>
/// <param name="Readouts">How many readouts went.</param>
/// <param name="Messages">The server's text messages.</param>
internal sealed record ReplayResult(int Readouts, IReadOnlyList<string> Messages);
