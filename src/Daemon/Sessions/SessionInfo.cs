using System.Text.Json.Serialization;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>A session's start or end, as it is published and listed. It holds no free text from the scanner.</summary>
internal record SessionInfo
{
    public int SchemaVersion { get; init; } = 1;

    public required string Session { get; init; }

    public required string Scanner { get; init; }

    /// <summary>The id of the exam's first session.</summary>
    public required string Exam { get; init; }

    public string State => EndedAt is null ? "started" : "ended";

    public required DateTimeOffset StartedAt { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    public SessionOutcome? Outcome { get; init; }

    public ScanSummary? Summary { get; init; }
}

/// <summary>How a session ended.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<SessionOutcome>))]
internal enum SessionOutcome
{
    /// <summary>The source said that the scan was over.</summary>
    [JsonStringEnumMemberName("closed")]
    Closed,

    /// <summary>The source went away, or fell silent for too long.</summary>
    [JsonStringEnumMemberName("cut")]
    Cut,

    /// <summary>The source sent something that could not be used.</summary>
    [JsonStringEnumMemberName("failed")]
    Failed,

    /// <summary>The daemon stopped or died.</summary>
    [JsonStringEnumMemberName("interrupted")]
    Interrupted,
}
