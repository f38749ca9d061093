using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Core;

internal static class ReadoutKinds
{
    /// <summary>False for noise scans and navigators, which accompany a scan's FIDs and are not among them.</summary>
    public static bool IsFid(this ReadoutKind kind) => kind is not (ReadoutKind.Noise or ReadoutKind.Navigator);
}
