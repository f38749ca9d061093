using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Core;

/// <summary>What stands in for the times of a source that gives neither those nor its TR.</summary>
internal static class AssumedTimes
{
    public const double RepetitionTimeS = 2;

    public static Notice Note { get; } = new(
        "assumed-times",
        $"The data give neither times nor TR, so transients are taken to be {RepetitionTimeS} s apart: "
        + "rates and dose are not to be trusted.");
}
