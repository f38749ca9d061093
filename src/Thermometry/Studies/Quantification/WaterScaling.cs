using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>What must be assumed to take the voxel's own water as the standard of concentration.</summary>
internal sealed record WaterScaling
{
    /// <summary>By default that of adult white matter, 65 % by volume.</summary>
    public double WaterMM { get; init; } = 35_880;

    /// <summary>These two default to round values for adult brain at 3 T.</summary>
    public double WaterT2Ms { get; init; } = 80;

    public double MetaboliteT2Ms { get; init; } = 200;

    /// <summary>The concentration at which each proton gives a signal of one. Without a TE, decay is not corrected.</summary>
    public double MMPerUnit(double waterAmplitude, double? echoTimeMs) =>
        2 * WaterMM / waterAmplitude * Math.Exp((echoTimeMs ?? 0) * ((1 / MetaboliteT2Ms) - (1 / WaterT2Ms)));

    public Notice Describe(double? echoTimeMs) => new(
        "water-scaled",
        $"Concentrations take tissue water as {WaterMM:F0} mM, "
        + (echoTimeMs is null
            ? "and are not corrected for T2, as the echo time is unknown"
            : $"with a T2 of {WaterT2Ms:0.#} ms against the metabolites' {MetaboliteT2Ms:0.#} ms")
        + ". T1 and CSF are not corrected for.");
}
