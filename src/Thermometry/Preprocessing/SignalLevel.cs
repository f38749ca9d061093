using System.Numerics.Tensors;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>The RMS magnitude at the start of an FID and of its noise: enough to tell unsuppressed water from the rest.</summary>
internal readonly record struct SignalLevel(double Start, double Noise)
{
    /// <summary>Suppression lowers the start by far more than this, and nothing else changes it so much.</summary>
    public const double Step = 8;

    // Singlets alone, even in a phantom, start lower than this over the noise.
    private const double StrongOverNoise = 150;

    public bool IsStrong => Start > StrongOverNoise * Noise;

    /// <summary>That of the coil with most signal.</summary>
    public static SignalLevel OfLoudestCoil(Readout readout)
    {
        var loudest = default(SignalLevel);
        for (var coil = 0; coil < readout.Coils; coil++)
        {
            loudest = Of(readout.Coil(coil)) is var level && level.Start > loudest.Start ? level : loudest;
        }

        return loudest;
    }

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
