using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry;

/// <summary>A singlet that serves as a frequency reference.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Metabolite>))]
public enum Metabolite
{
    /// <summary>N-acetylaspartate, 2.01 ppm.</summary>
    [JsonStringEnumMemberName("NAA")]
    Naa,

    /// <summary>Creatine, 3.03 ppm.</summary>
    [JsonStringEnumMemberName("Cr")]
    Cr,

    /// <summary>Choline compounds, 3.21 ppm.</summary>
    [JsonStringEnumMemberName("Cho")]
    Cho,
}
