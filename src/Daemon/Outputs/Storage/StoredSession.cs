using System.Text.Json;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>All that is kept of a session, but for its readings.</summary>
internal sealed record StoredSession : SessionInfo
{
    [System.Diagnostics.CodeAnalysis.SetsRequiredMembers]
    public StoredSession(SessionInfo session, Calibration calibration)
        : base(session) => Calibration = calibration;

    public string? Protocol { get; init; }

    /// <summary>The number of stored readings, which a session that is running or was killed has too.</summary>
    public int Readings { get; init; }

    /// <summary>The MRD file, if there is one.</summary>
    public string? Recording { get; init; }

    /// <summary>The release that made the readings.</summary>
    public string? Version { get; init; }

    public JsonElement Settings { get; init; }

    public Calibration Calibration { get; }

    public IReadOnlyList<Alarm> Alarms { get; init; } = [];

    /// <summary>Marks, probe values and changes of limits, up to the exam's next scan.</summary>
    public IReadOnlyList<SessionEvent> Events { get; init; } = [];
}
