namespace ThermoMonitor.Thermometry;

/// <summary>The fit of a transmit-gain series (Helms, Eq. 8). What is not yet known is null.</summary>
public sealed record Sensitivity
{
    /// <summary>The version of this object's JSON form.</summary>
    public int SchemaVersion { get; init; } = 1;

    /// <summary>The linear transmitter setting that gives 90° in the voxel.</summary>
    public double? TransmitReference { get; init; }

    /// <summary>The SD of <see cref="TransmitReference"/>.</summary>
    public double? TransmitReferenceSigma { get; init; }

    /// <summary>The water signal at 90°.</summary>
    public double? MaxSignal { get; init; }

    /// <summary>The number of points in the series.</summary>
    public int Points { get; init; }
}
