using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry;

/// <summary>How the references' temperatures are averaged (Dong, Eqs. 5, 7 and 8).</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Weighting>))]
public enum Weighting
{
    /// <summary>Amplitude over equivalent noise.</summary>
    [JsonStringEnumMemberName("a-over-sigma")]
    AOverSigma,

    /// <summary>Amplitude.</summary>
    [JsonStringEnumMemberName("a")]
    A,

    /// <summary>Amplitude squared.</summary>
    [JsonStringEnumMemberName("a2")]
    ASquared,

    /// <summary>Amplitude over equivalent noise squared.</summary>
    [JsonStringEnumMemberName("a-over-sigma2")]
    AOverSigmaSquared,

    /// <summary>One over equivalent noise squared.</summary>
    [JsonStringEnumMemberName("inverse-variance")]
    InverseVariance,
}
