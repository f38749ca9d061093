using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry;

/// <summary>The three references; one that was not found is null.</summary>
/// <param name="Naa">N-acetylaspartate.</param>
/// <param name="Cr">Creatine.</param>
/// <param name="Cho">Choline compounds.</param>
public sealed record ReferenceSet(
    [property: JsonPropertyName("NAA")] ReferenceReading? Naa,
    [property: JsonPropertyName("Cr")] ReferenceReading? Cr,
    [property: JsonPropertyName("Cho")] ReferenceReading? Cho)
{
    /// <summary>No reference was found.</summary>
    public static ReferenceSet None { get; } = new(null, null, null);

    /// <summary>The reading of one metabolite.</summary>
    public ReferenceReading? this[Metabolite metabolite] => metabolite switch
    {
        Metabolite.Naa => Naa,
        Metabolite.Cr => Cr,
        _ => Cho,
    };
}
