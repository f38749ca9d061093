using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry;

/// <summary>How far a reading can be trusted.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ReadingStatus>))]
public enum ReadingStatus
{
    /// <summary>Nothing is amiss.</summary>
    [JsonStringEnumMemberName("ok")]
    Ok,

    /// <summary>Usable, with the reservation given as its reason.</summary>
    [JsonStringEnumMemberName("degraded")]
    Degraded,

    /// <summary>Too little signal so far.</summary>
    [JsonStringEnumMemberName("acquiring")]
    Acquiring,

    /// <summary>The transient was not used.</summary>
    [JsonStringEnumMemberName("rejected")]
    Rejected,
}
