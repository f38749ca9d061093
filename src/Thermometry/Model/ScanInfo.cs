namespace ThermoMonitor.Thermometry;

/// <summary>What holds for every readout of one scan.</summary>
/// <param name="FrequencyMHz">The proton resonance frequency.</param>
public sealed record ScanInfo(double FrequencyMHz)
{
    /// <summary>The repetition time, if known.</summary>
    public double? RepetitionTimeS { get; init; }

    /// <summary>The echo time, if known.</summary>
    public double? EchoTimeMs { get; init; }

    /// <summary>The localisation sequence, if the header names one.</summary>
    public PulseSequence? Sequence { get; init; }

    /// <summary>The voxel's volume, if known.</summary>
    public double? VoxelVolumeMl { get; init; }
}
