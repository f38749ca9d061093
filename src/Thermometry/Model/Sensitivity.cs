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

    /// <summary>The SD of <see cref="MaxSignal"/>.</summary>
    public double? MaxSignalSigma { get; init; }

    /// <summary>The number of points in the series.</summary>
    public int Points { get; init; }

    /// <summary>The sequence whose curve was fitted.</summary>
    public PulseSequence Sequence { get; init; }

    /// <summary>The gain that gives 90°, in tenths of a dB.</summary>
    public double? GainToSet { get; init; }

    /// <summary>The flip angle that the scan's own gain reaches, if that gain is known.</summary>
    public double? FlipAngleDeg { get; init; }

    /// <summary>Why there is no result yet, and which gains to add.</summary>
    public string? Advice { get; init; }

    /// <summary>The series, in rising gain.</summary>
    public IReadOnlyList<SensitivityPoint> Series { get; init; } = [];
}

/// <summary>One point of a transmit-gain series, beside the fitted curve.</summary>
public sealed record SensitivityPoint
{
    /// <summary>The gain in tenths of a dB.</summary>
    public double Gain { get; init; }

    /// <summary>The water signal.</summary>
    public double Signal { get; init; }

    /// <summary>The curve's value at this gain.</summary>
    public double? Fitted { get; init; }

    /// <summary>False for an outlier, and for a flip angle at which the curve does not hold.</summary>
    public bool Used { get; init; }
}
