using System.Collections.Immutable;
using System.Text.Json.Serialization;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Outputs.Dashboard;

/// <summary>One update of the page. Its form is private to the page, which is served by the same build.</summary>
internal sealed record PageUpdate(Site Site, IReadOnlyList<Tile> Scanners, Detail? Detail, string? Absent);

/// <summary>The daemon itself.</summary>
internal sealed record Site(
    string Station,
    Profile Profile,
    ExamSetup Defaults,
    IReadOnlyDictionary<string, AlarmSettings> Profiles,
    bool RemoteChanges,
    string Socket,
    bool BrokerConnected,
    string? BrokerRefusal,
    string? StorageFault);

/// <summary>What is shown of every scanner at all times.</summary>
internal sealed record Tile(
    string Name,
    Liveness State,
    double? TrackedC,
    double? TrackedSigmaC,
    double? T10C,
    IReadOnlyList<Alarm> Alarms,
    string? Label,
    bool HasTemperatureLimit);

/// <summary>
/// The chosen scanner. The trend replaces the page's from <paramref name="TrendFrom"/> on.
/// The spectrum and the events come only when they are new.
/// </summary>
internal sealed record Detail(
    ScannerView Scanner,
    string Water,
    int TrendFrom,
    ImmutableArray<TrendPoint> Trend,
    bool SpectrumChanged,
    SpectrumView? Spectrum,
    SetupInForce Setup,
    string? Exam,
    IReadOnlyList<PlacedEvent>? Events);

[JsonSerializable(typeof(PageUpdate))]
internal sealed partial class DashboardJson : JsonSerializerContext
{
    public static DashboardJson Instance { get; } = new(JsonStyle.NewOptions());
}
