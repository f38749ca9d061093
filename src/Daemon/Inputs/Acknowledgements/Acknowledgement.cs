using System.Buffers;
using System.Text.Json;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;

namespace ThermoMonitor.Daemon.Inputs.Acknowledgements;

/// <summary>What an operator sends to say that an alarm has been seen.</summary>
/// <param name="Name">The alarm.</param>
/// <param name="Id">The transition that the operator saw, if the sender says.</param>
internal sealed record Acknowledgement(AlarmName Name, string? Id)
{
    /// <summary>Reads <c>{"name": "...", "id": "..."}</c>; null for anything else.</summary>
    public static Acknowledgement? Parse(ReadOnlySequence<byte> payload)
    {
        try
        {
            using var json = JsonDocument.Parse(payload.Length <= Topics.MaxRequestBytes ? payload : default);
            string? Text(string field) => json.RootElement.TryGetProperty(field, out var value) ? value.GetString() : null;

            return Names.Parse<AlarmName>(Text("name") ?? "") is { } name ? new(name, Text("id")) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
