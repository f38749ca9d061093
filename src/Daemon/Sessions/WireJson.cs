using System.Text.Json.Serialization;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>The objects that commands, MQTT and the store have in common.</summary>
[JsonSerializable(typeof(Reading))]
[JsonSerializable(typeof(Alarm))]
[JsonSerializable(typeof(Sensitivity))]
[JsonSerializable(typeof(ScanSummary))]
[JsonSerializable(typeof(MonitorSettings))]
[JsonSerializable(typeof(Calibration))]
[JsonSerializable(typeof(SpectrumView))]
[JsonSerializable(typeof(SessionInfo))]
[JsonSerializable(typeof(SessionEvent))]
[JsonSerializable(typeof(SetupInForce))]
internal sealed partial class WireJson : JsonSerializerContext
{
    public static WireJson Instance { get; } = new(JsonStyle.NewOptions());
}
