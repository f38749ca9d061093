using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>How long a source has been silent, and how long it may be: three TR once the scan is running.</summary>
internal sealed class SilenceTimer(double? repetitionTimeS, TimeSpan? fixedLimit, TimeProvider time)
{
    // Between header and first excitation a scanner shims and runs dummy scans.
    private const double PreparationS = 30;

    // Below this, a silence says more about the network than about the scanner.
    private const double ShortestS = 1;
    private const double AssumedTrS = 5, LongestTrS = 3600;

    // The longest that a scanner's new connection waits to see whether its old one is still alive.
    private const double LongestStallS = 5;

    private long _pacedAt;
    private long _heardAt = time.GetTimestamp();
    private double _limitS = Preparation(repetitionTimeS);
    private double? _previousS;

    public TimeSpan Silence => time.GetElapsedTime(Volatile.Read(ref _heardAt));

    public TimeSpan Limit => fixedLimit ?? TimeSpan.FromSeconds(Volatile.Read(ref _limitS));

    /// <summary>Whether a readout is overdue: sooner than an alarm would say so, for when there is other evidence.</summary>
    public bool HasStalled => Silence.TotalSeconds > Math.Clamp(Limit.TotalSeconds / 2, ShortestS, LongestStallS);

    /// <summary>The timestamp of the last readout.</summary>
    public long HeardAt => Volatile.Read(ref _heardAt);

    /// <summary>The timestamp of the last readout that came at a scanner's pace, and not as part of a backlog.</summary>
    public long PacedAt => Volatile.Read(ref _pacedAt);

    public void Heard(Readout readout)
    {
        if (_previousS is not null && Silence.TotalSeconds > Math.Max(ShortestS / 4, repetitionTimeS / 2 ?? 0))
        {
            Volatile.Write(ref _pacedAt, time.GetTimestamp());
        }

        Volatile.Write(ref _heardAt, time.GetTimestamp());
        if (readout.Kind == ReadoutKind.Noise)
        {
            Volatile.Write(ref _limitS, Preparation(repetitionTimeS));
            _previousS = null;
        }

        if (!readout.Kind.IsFid())
        {
            return;
        }

        // The preparation may follow a navigator or a first reference, as it does the noise scan.
        var stepS = readout.TimeS - _previousS;
        if (readout.Kind == ReadoutKind.Transient || stepS is not null)
        {
            Volatile.Write(ref _limitS, ThreeTr(repetitionTimeS > 0 ? repetitionTimeS : stepS));
        }

        _previousS = readout.TimeS;
    }

    private static double Preparation(double? trS) => Math.Max(PreparationS, ThreeTr(trS));

    private static double ThreeTr(double? trS) => Math.Max(ShortestS, 3 * (trS is > 0 and < LongestTrS ? trS.Value : AssumedTrS));
}
