using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>
/// Gives each scan its scanner's name, in the order of asking. When the name is in use, the scan is the next one of a
/// scanner that we are behind with, the return of one whose connection has stalled, or from a second scanner.
/// </summary>
internal sealed class NameClaims(ScannerRegistry scanners, TimeProvider time)
{
    // No socket's buffers take longer to work off, so a sender that is still going by then is a scanner of its own.
    private static readonly TimeSpan LongestBacklog = TimeSpan.FromSeconds(5);

    // For a session that is starting or ending, which may wait for a recovery or a disk.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(5);

    // Bytes are in neither the socket nor the parser for a moment, so one look does not show that there are none.
    private const int LooksToBeSure = 3;

    /// <summary>The scan has its place in line by the time that this returns its task.</summary>
    public async Task<MonitoredScanner> ClaimAsync(SessionHeader header, ScannerLink? link)
    {
        var askedAt = time.GetTimestamp();
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var (scanner, before) = scanners.JoinLine(header, link?.Peer, turn.Task);
        try
        {
            await before;
            for (var looks = 0; !scanners.TryClaim(scanner); await Task.Delay(Interval, time))
            {
                looks = scanner.Holder is { IsEnding: false } holder && !WillYield(holder, header, link, askedAt) ? looks + 1 : 0;
                if (looks == LooksToBeSure || time.GetElapsedTime(askedAt) > LongestWait)
                {
                    return scanners.ClaimInPlaceOf(scanner);
                }
            }

            return scanner;
        }
        finally
        {
            turn.SetResult();
        }
    }

    private bool WillYield(LiveSession holder, SessionHeader header, ScannerLink? link, long askedAt)
    {
        if (holder.Link is not { } held
            || holder.Timer.PacedAt > askedAt
            || time.GetElapsedTime(askedAt, holder.Timer.HeardAt) > LongestBacklog)
        {
            return false;
        }

        if (!holder.Exam.IsContinuedBy(header))
        {
            return held.Peer == link?.Peer && held.HasBacklog();
        }

        if (holder.Timer.HasStalled && !held.HasBacklog())
        {
            held.Supersede();
        }

        return true;
    }
}
