namespace ThermoMonitor.Thermometry.Water;

/// <summary>Tells the water source from the data.</summary>
internal static class WaterSources
{
    /// <summary>
    /// Water over the tallest singlet. Unsuppressed water is 10³ to 10⁴ times; strong residuals are about a hundred.
    /// </summary>
    public const double UnsuppressedRatio = 400;

    /// <summary>Below this a residual is more distortion than line, and a reference is preferred to it.</summary>
    public const double ResidualRatio = 2;

    /// <summary>Below this it is no guide even with nothing else to go on.</summary>
    private const double FaintestRatio = 0.3;

    public static WaterSource? Detect(double waterRatio, bool hasReference, int referencesInScan) =>
        waterRatio >= UnsuppressedRatio ? WaterSource.SameFid
        : waterRatio >= ResidualRatio ? WaterSource.Residual
        : referencesInScan > 1 ? WaterSource.Interleaved
        : hasReference ? WaterSource.Held
        : waterRatio >= FaintestRatio ? WaterSource.Residual
        : null;

    /// <summary>Whether each transient carries its own water.</summary>
    public static bool IsOwn(this WaterSource? source) => source is WaterSource.SameFid or WaterSource.Residual;
}
