using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry;

/// <summary>The localisation sequence, which sets how the signal depends on the flip angle.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<PulseSequence>))]
public enum PulseSequence
{
    /// <summary>STEAM: sin³.</summary>
    [JsonStringEnumMemberName("steam")]
    Steam,

    /// <summary>PRESS: sin⁵.</summary>
    [JsonStringEnumMemberName("press")]
    Press,

    /// <summary>Semi-LASER: sin.</summary>
    [JsonStringEnumMemberName("slaser")]
    SemiLaser,
}
