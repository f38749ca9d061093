namespace ThermoMonitor.Acquisition.Core;

/// <summary>What has been done to a scan's frequency axis since it was acquired.</summary>
[Flags]
internal enum AxisCorrections
{
    None = 0,

    /// <summary>The console took out the phase of a water reference, which put that water at zero frequency.</summary>
    WaterPhase = 1,

    /// <summary>The console corrected the frequency.</summary>
    Frequency = 2,

    /// <summary>A pipeline shifted it.</summary>
    Processed = 4,
}
