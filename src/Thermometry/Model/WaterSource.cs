using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry;

/// <summary>Where water's frequency comes from.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<WaterSource>))]
public enum WaterSource
{
    /// <summary>Unsuppressed water in each transient.</summary>
    [JsonStringEnumMemberName("same-fid")]
    SameFid,

    /// <summary>Partly suppressed water in each transient.</summary>
    [JsonStringEnumMemberName("residual")]
    Residual,

    /// <summary>Unsuppressed references between suppressed transients.</summary>
    [JsonStringEnumMemberName("interleaved")]
    Interleaved,

    /// <summary>One reference: a temperature for that moment, blind to change.</summary>
    [JsonStringEnumMemberName("held")]
    Held,
}
