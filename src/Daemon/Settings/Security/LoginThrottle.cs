using System.Net;

namespace ThermoMonitor.Daemon.Settings.Security;

/// <summary>
/// Slows the guessing of one port's password. Each wrong login puts off the answer to that address's next, right or wrong,
/// so guessing in parallel gains nothing; and nobody is locked out, since an alarm may be waiting.
/// </summary>
internal sealed class LoginThrottle(TimeProvider time)
{
    // Slips of the finger, and a browser's parallel requests with an old password.
    private const int FreeMistakes = 5;
    private const double FirstDelayS = 0.25, LongestDelayS = 2, LongestWaitS = 8, MemoryS = 300;

    // Addresses beyond these share one count, so that memory is bounded.
    private const int MostAddresses = 4096;

    private readonly Lock _gate = new();
    private readonly Dictionary<IPAddress, (int Mistakes, double NextTurnS)> _addresses = [];
    private readonly long _start = time.GetTimestamp();

    /// <summary>Ends when the login may be answered; with false, too many wait, and it must be turned away unanswered.</summary>
    public async ValueTask<bool> WaitTurnAsync(IPAddress? address, bool isRight)
    {
        var wait = Reserve(address ?? IPAddress.None, isRight);
        await Task.Delay(wait ?? TimeSpan.Zero, time);
        return wait is not null;
    }

    private TimeSpan? Reserve(IPAddress address, bool isRight)
    {
        lock (_gate)
        {
            var nowS = time.GetElapsedTime(_start).TotalSeconds;
            if (!isRight)
            {
                foreach (var forgiven in _addresses.Where(entry => nowS - entry.Value.NextTurnS > MemoryS))
                {
                    _addresses.Remove(forgiven.Key);
                }
            }

            address = _addresses.Count < MostAddresses || _addresses.ContainsKey(address) ? address : IPAddress.None;
            var (mistakes, nextTurnS) = _addresses.GetValueOrDefault(address);
            var waitS = Math.Max(0, nextTurnS - nowS);
            if (waitS > LongestWaitS)
            {
                return null;
            }

            if (!isRight)
            {
                var delayS = mistakes < FreeMistakes
                    ? 0
                    : Math.Min(FirstDelayS * Math.Pow(2, mistakes - FreeMistakes), LongestDelayS);
                _addresses[address] = (mistakes + 1, nowS + waitS + delayS);
            }

            return TimeSpan.FromSeconds(waitS);
        }
    }
}
