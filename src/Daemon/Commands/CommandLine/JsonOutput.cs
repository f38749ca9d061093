using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>What <c>--json</c> prints.</summary>
internal static class JsonOutput
{
    public static Option<bool> Option() => new("--json") { Description = "Print one JSON object on standard output." };

    /// <summary>Writes the value to standard output, indented, as UTF-8 whatever the console's code page.</summary>
    public static void Print<T>(T value, JsonTypeInfo<T> type)
    {
        using var output = Console.OpenStandardOutput();
        using (var writer = new Utf8JsonWriter(output, new() { Indented = true, Encoder = type.Options.Encoder }))
        {
            JsonSerializer.Serialize(writer, value, type);
        }

        output.Write("\n"u8);
    }
}
