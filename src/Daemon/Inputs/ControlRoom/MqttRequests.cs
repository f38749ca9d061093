using System.Buffers;
using MQTTnet;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Inputs.ControlRoom;

/// <summary>Takes what clients publish to the desk, and tells them and the log what it refuses.</summary>
internal sealed partial class MqttRequests(
    IBroker broker, Topics topics, ControlDesk desk, Announcer announcer, TimeProvider time, ILogger<MqttRequests> logger)
    : IHostedService
{
    private readonly RequestBudget _complaints = new(time);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        broker.RequestReceived += Take;
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        broker.RequestReceived -= Take;
        return Task.CompletedTask;
    }

    [LoggerMessage(LogLevel.Warning, "{Scanner}: refused {Request}: {Reason}")]
    private static partial void Refused(ILogger logger, string? scanner, string request, string reason);

    private void Take(MqttApplicationMessage message, string by)
    {
        if (topics.RequestOf(message.Topic) is (var scanner, not Requests.Ack and var request)
            && desk.Take(scanner, request, message.Payload.ToArray(), by) is { } refusal
            && _complaints.TrySpend())
        {
            var name = TypedText.OneLine(scanner);
            Refused(logger, name, request, refusal.Reason);
            announcer.Refused(name, request, refusal.Reason);
        }
    }
}
