using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Temperature;

/// <summary>Tells the water source from the data.</summary>
internal static class WaterSources
{
    /// <summary>Below this a residual is more distortion than line, and a reference is preferred to it.</summary>
    public const double ResidualRatio = 2;

    /// <summary>Below this it is no guide even with nothing else to go on.</summary>
    private const double FaintestRatio = 0.3;

    public static WaterSource? Detect(double waterRatio, bool hasReference, int referencesInScan) =>
        WaterSuppression.IsUnsuppressed(waterRatio) ? WaterSource.SameFid
        : waterRatio >= ResidualRatio ? WaterSource.Residual
        : referencesInScan > 1 ? WaterSource.Interleaved
        : hasReference ? WaterSource.Held
        : waterRatio >= FaintestRatio ? WaterSource.Residual
        : null;

    /// <summary>Whether each transient carries its own water.</summary>
    public static bool IsOwn(this WaterSource? source) => source is WaterSource.SameFid or WaterSource.Residual;
}
