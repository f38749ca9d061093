using System.Diagnostics;
using System.Net;

namespace ThermoMonitor.Daemon.Inputs.Mrd;

/// <summary>Keeps one sender's scans in the order of their connections, whichever thread parses its header first.</summary>
internal sealed class ArrivalOrder
{
    // A connection that has sent no header by then is not one of two scans opened back to back.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly List<Place> _places = [];

    /// <summary>Call it in the order in which connections are accepted.</summary>
    public Place Join(IPAddress peer)
    {
        lock (_gate)
        {
            _places.RemoveAll(place => place.Left.IsCompleted || Stopwatch.GetElapsedTime(place.JoinedAt) > Patience);
            var ahead = _places.Where(place => place.Peer.Equals(peer)).Select(place => place.Left);
            _places.Add(new(peer, Task.WhenAll(ahead)));
            return _places[^1];
        }
    }

    /// <summary>A connection's place, which it gives up by disposing.</summary>
    internal sealed class Place(IPAddress peer, Task ahead) : IDisposable
    {
        private readonly TaskCompletionSource _left = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public IPAddress Peer => peer;

        public long JoinedAt { get; } = Stopwatch.GetTimestamp();

        public Task Left => _left.Task;

        public async Task TurnAsync() => await ahead.WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        public void Dispose() => _left.TrySetResult();
    }
}
