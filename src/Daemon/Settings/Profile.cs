using System.Text.Json.Serialization;

namespace ThermoMonitor.Daemon.Settings;

/// <summary>A built-in set of alarm limits: a file of the same name in config/profiles.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Profile>))]
internal enum Profile
{
    [JsonStringEnumMemberName("research")]
    Research,

    [JsonStringEnumMemberName("ablation")]
    Ablation,

    [JsonStringEnumMemberName("neonatal")]
    Neonatal,
}
