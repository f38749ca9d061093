namespace ThermoMonitor.Daemon.Inputs.ControlRoom;

/// <summary>A token bucket, so that a client in a loop fills neither the disk nor the page.</summary>
internal sealed class RequestBudget(TimeProvider time)
{
    // Room for four fibre-optic channels read once a second, and for a logger that catches up.
    public const int PerSecond = 5, AtOnce = 100;

    private readonly Lock _gate = new();
    private double _left = AtOnce;
    private long _countedAt = time.GetTimestamp();

    public bool TrySpend()
    {
        lock (_gate)
        {
            var now = time.GetTimestamp();
            _left = Math.Min(AtOnce, _left + (PerSecond * time.GetElapsedTime(_countedAt, now).TotalSeconds));
            _countedAt = now;
            if (_left < 1)
            {
                return false;
            }

            _left--;
            return true;
        }
    }
}
