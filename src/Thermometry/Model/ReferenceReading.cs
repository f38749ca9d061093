namespace ThermoMonitor.Thermometry;

/// <summary>What one singlet says.</summary>
public sealed record ReferenceReading
{
    /// <summary>
    /// The temperature by this reference's own calibration line, before offsets between references are removed.
    /// </summary>
    public double TemperatureC { get; init; }

    /// <summary>The SD of the random error of <see cref="TemperatureC"/>.</summary>
    public double SigmaC { get; init; }

    /// <summary>Its share of the weighted temperature; the shares sum to one.</summary>
    public double Weight { get; init; }

    /// <summary>The FID amplitude at the echo top, as the root sum of squares over coils.</summary>
    public double Amplitude { get; init; }

    /// <summary>The SD of the random error of <see cref="Amplitude"/>.</summary>
    public double AmplitudeSigma { get; init; }

    /// <summary>The full width at half height.</summary>
    public double LinewidthHz { get; init; }

    /// <summary>Water's chemical shift less this singlet's.</summary>
    public double WaterShiftPpm { get; init; }
}
