using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>How an MRD stream ended.</summary>
internal enum MrdStreamEnd
{
    /// <summary>It has not.</summary>
    Open,

    /// <summary>With a close message, which the sender expects us to answer.</summary>
    Closed,

    /// <summary>The bytes stopped without one, between messages or inside one.</summary>
    Cut,
}

/// <summary>
/// Reads one MRD session from a pipe: the header, then readouts. A malformed stream throws <see cref="InputException"/>,
/// whose message may be sent back to the scanner. The pipe's own exceptions pass through, and the pipe stays the caller's.
/// A cancelled read loses nothing and may be tried again.
/// </summary>
internal sealed class MrdStreamReader(PipeReader pipe) : IDisposable
{
    private readonly MrdParser _parser = new();

    public MrdStreamEnd End { get; private set; }

    /// <summary>Every byte consumed so far, skipped messages included: a sign of life.</summary>
    public long BytesRead { get; private set; }

    /// <inheritdoc cref="AcquisitionDecoder.TimesNote"/>
    public Notice? TimesNote => _parser.TimesNote;

    /// <summary>Given each text message that comes while something else is being read, in its turn.</summary>
    public Func<string, ValueTask>? TextRead { get; set; }

    /// <summary>The session's header, or null if the stream ended first.</summary>
    public async ValueTask<SessionHeader?> ReadHeaderAsync(CancellationToken cancellation = default) =>
        _parser.Header is not null || await ReadUntilAsync(MrdEvent.Header, cancellation) ? _parser.Header : null;

    /// <summary>The next readout, which is the caller's to dispose, or null at the <see cref="End"/>.</summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<Readout?> ReadAsync(CancellationToken cancellation = default) =>
        await ReadUntilAsync(MrdEvent.Readout, cancellation) ? _parser.TakeReadout() : null;

    /// <summary>The next text message, or null at the <see cref="End"/>: how a sender reads a server's answer.</summary>
    public async ValueTask<string?> ReadTextAsync(CancellationToken cancellation = default) =>
        await ReadUntilAsync(MrdEvent.Text, cancellation) ? _parser.Text : null;

    public void Dispose() => _parser.Dispose();

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<bool> ReadUntilAsync(MrdEvent wanted, CancellationToken cancellation)
    {
        while (End == MrdStreamEnd.Open)
        {
            var found = Consume(await pipe.ReadAsync(cancellation));
            if (found == wanted)
            {
                return true;
            }

            if (found == MrdEvent.Readout)
            {
                _parser.TakeReadout().Dispose();
            }
            else if (found == MrdEvent.Text && TextRead is { } take)
            {
                await take(_parser.Text);
            }
        }

        return false;
    }

    private MrdEvent Consume(in ReadResult result)
    {
        var found = MrdEvent.NeedMore;
        long consumed = 0;
        try
        {
            foreach (var segment in result.Buffer)
            {
                var bytes = segment.Span;
                found = _parser.Feed(ref bytes);
                consumed += segment.Length - bytes.Length;
                if (found != MrdEvent.NeedMore)
                {
                    break;
                }
            }
        }
        finally
        {
            pipe.AdvanceTo(result.Buffer.GetPosition(consumed));
            BytesRead += consumed;
        }

        End = found switch
        {
            MrdEvent.Close => MrdStreamEnd.Closed,
            MrdEvent.NeedMore when result.IsCompleted => MrdStreamEnd.Cut,
            MrdEvent.NeedMore when result.IsCanceled => throw new OperationCanceledException(),
            _ => MrdStreamEnd.Open,
        };
        return found;
    }
}
