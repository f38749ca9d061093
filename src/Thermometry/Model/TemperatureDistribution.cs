namespace ThermoMonitor.Thermometry;

/// <summary>The temperatures inside the voxel. Each error is 1 SD, and leaves out <see cref="Reading.AccuracyC"/>.</summary>
public sealed record TemperatureDistribution
{
    /// <summary>The temperature that a tenth of the voxel exceeds.</summary>
    public double T10C { get; init; }

    /// <summary>The temperature that half of it exceeds.</summary>
    public double T50C { get; init; }

    /// <summary>The temperature that nine tenths of it exceed.</summary>
    public double T90C { get; init; }

    /// <summary>The error of <see cref="T10C"/>.</summary>
    public double T10SigmaC { get; init; }

    /// <summary>The error of <see cref="T50C"/>.</summary>
    public double T50SigmaC { get; init; }

    /// <summary>The error of <see cref="T90C"/>.</summary>
    public double T90SigmaC { get; init; }
}
