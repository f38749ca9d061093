using System.Buffers;
using System.Text.Json;
using MQTTnet;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.CommandLine;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Mqtt;

/// <summary>Takes what clients publish on ack topics to the alarm it names.</summary>
internal sealed class Acknowledgements(IBroker broker, Topics topics, ScannerRegistry scanners, ILogger<Acknowledgements> logger)
    : IHostedService
{
    public const int MaxBytes = 4096;

    /// <summary>The alarm that <c>{"name": "..."}</c> names; null for anything else.</summary>
    public static AlarmName? Parse(ReadOnlySequence<byte> payload)
    {
        try
        {
            using var json = JsonDocument.Parse(payload.Length <= MaxBytes ? payload : default);
            return json.RootElement.TryGetProperty("name", out var name) ? Names.Parse<AlarmName>(name.GetString() ?? "") : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        broker.AckReceived += Take;
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        broker.AckReceived -= Take;
        return Task.CompletedTask;
    }

    private void Take(MqttApplicationMessage message)
    {
        if (topics.ScannerOfAck(message.Topic) is { } name
            && scanners.Find(name) is { } scanner
            && Parse(message.Payload) is { } alarm)
        {
            scanner.Acknowledge(alarm);
        }
        else
        {
            logger.AckIgnored();
        }
    }
}
