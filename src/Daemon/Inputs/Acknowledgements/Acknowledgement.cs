using System.Buffers;
using System.Text.Json;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;

namespace ThermoMonitor.Daemon.Inputs.Acknowledgements;

/// <summary>What an operator sends to say that an alarm has been seen.</summary>
internal static class Acknowledgement
{
    /// <summary>The alarm that <c>{"name": "..."}</c> names; null for anything else.</summary>
    public static AlarmName? Parse(ReadOnlySequence<byte> payload)
    {
        try
        {
            using var json = JsonDocument.Parse(payload.Length <= Topics.MaxRequestBytes ? payload : default);
            return json.RootElement.TryGetProperty("name", out var name) ? Names.Parse<AlarmName>(name.GetString() ?? "") : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
