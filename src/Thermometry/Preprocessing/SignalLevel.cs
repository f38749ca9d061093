using System.Numerics.Tensors;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>The RMS magnitude at the start of an FID and of its noise: enough to tell unsuppressed water from the rest.</summary>
internal readonly record struct SignalLevel(double Start, double Noise)
{
    /// <summary>Suppression lowers the start by far more than this, and nothing else changes it so much.</summary>
    public const double Step = 8;

    public bool IsStrong => Start > 150 * Noise;

    public static SignalLevel Of(ReadOnlySpan<float> fid)
    {
        fid = SampleFaults.Unpadded(fid) is { Length: >= 64 } unpadded ? unpadded : fid;
        var head = fid[..Math.Min(64, fid.Length)];
        var tail = fid.Slice(fid.Length * 3 / 10 * 2, fid.Length / 8 * 2);
        return new(
            TensorPrimitives.Norm(head) / Math.Sqrt(head.Length / 2),
            TensorPrimitives.Distance(tail[2..], tail[..^2]) / Math.Sqrt(tail.Length));
    }
}
