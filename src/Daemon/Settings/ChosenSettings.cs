using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Settings;

/// <summary>The settings in force, and the engine's share of them with its calibration read.</summary>
internal sealed record ChosenSettings(MonitorSettings Monitor)
{
    public ThermometerSettings Thermometer { get; init; } = Monitor.Thermometry.Resolve();
}
