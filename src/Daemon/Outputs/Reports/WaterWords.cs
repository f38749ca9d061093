using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>Each water source in plain words, for the report and the dashboard.</summary>
internal static class WaterWords
{
    public const string HotSpotMissed =
        "The temperatures inside the voxel are not known, so a hot spot would be missed. They need unsuppressed water.";

    public static string Of(WaterSource? source) => source switch
    {
        WaterSource.SameFid => "Water is measured unsuppressed in every transient.",
        WaterSource.Residual => "Water is measured from what suppression leaves in every transient.",
        WaterSource.Interleaved => "Water is measured in reference scans between the transients.",
        WaterSource.Held => "Water is held from one reference scan, so a change of temperature cannot be seen.",
        _ => "Water has not been found.",
    };
}
