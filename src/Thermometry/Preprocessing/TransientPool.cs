using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>The latest combined FIDs, to be averaged when one alone is too weak.</summary>
internal sealed class TransientPool(int points)
{
    public const int Capacity = 64;

    private const int PhasePoints = 32;

    // The squared correlation of two FIDs' first points above which their phase difference is water's, and not noise's.
    private const double AlikeCoherence = 0.9;

    private readonly float[]?[] _fids = new float[Capacity][];
    private readonly double[] _timesS = new double[Capacity];
    private readonly float[] _mean = new float[2 * points];
    private float[] _lastAdded = [];
    private int _next;

    public int Count { get; private set; }

    /// <summary>The FID that was last added, even if it has been dropped.</summary>
    public ReadOnlySpan<float> LastAdded => _lastAdded;

    public void Add(ReadOnlySpan<float> fid, double timeS)
    {
        var slot = _lastAdded = _fids[_next] ??= new float[2 * points];
        var length = Math.Min(fid.Length, slot.Length);
        fid[..length].CopyTo(slot);
        slot.AsSpan(length).Clear();
        _timesS[_next] = timeS;
        (_next, Count) = ((_next + 1) % Capacity, Math.Min(Count + 1, Capacity));
    }

    public void DropNewest() => (_next, Count) = (Slot(0), Count - 1);

    public void Clear() => (_next, Count) = (0, 0);

    /// <summary>
    /// The mean of the newest FIDs, each turned to the newest one's phase where water is strong enough to show it.
    /// </summary>
    public ReadOnlySpan<float> Mean(int count)
    {
        var newest = _fids[Slot(0)]!;
        if (count == 1)
        {
            return newest;
        }

        Array.Clear(_mean);
        var head = newest.AsSpan(0, 2 * Math.Min(PhasePoints, points));
        for (var age = 0; age < count; age++)
        {
            var fid = _fids[Slot(age)]!;
            var other = fid.AsSpan(0, head.Length);
            var overlap = Interleaved.Dot(other, head);
            var alike =
                overlap.Power() > AlikeCoherence * Interleaved.Dot(other, other).Real * Interleaved.Dot(head, head).Real;
            var turn = (alike ? overlap.Unit() : Complex.One) / count;
            for (var n = 0; n < fid.Length; n += 2)
            {
                _mean[n] += (float)((fid[n] * turn.Real) - (fid[n + 1] * turn.Imaginary));
                _mean[n + 1] += (float)((fid[n] * turn.Imaginary) + (fid[n + 1] * turn.Real));
            }
        }

        return _mean;
    }

    /// <summary>One FID, counting back from the newest.</summary>
    public ReadOnlySpan<float> Fid(int age) => _fids[Slot(age)];

    public double MeanTimeS(int count) => (_timesS[Slot(0)] + _timesS[Slot(count - 1)]) / 2;

    private int Slot(int age) => (_next - 1 - age + Capacity) % Capacity;
}
