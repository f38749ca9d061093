using MQTTnet;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Inputs.Acknowledgements;

/// <summary>Takes what clients publish on ack topics to the alarm it names.</summary>
internal sealed class MqttAcknowledgements(
    IBroker broker, Topics topics, ScannerRegistry scanners, ILogger<MqttAcknowledgements> logger) : IHostedService
{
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

    private void Take(MqttApplicationMessage message, string by)
    {
        if (topics.RequestOf(message.Topic) is not (var name, Requests.Ack))
        {
            return;
        }

        if (scanners.Find(name) is { } scanner && Acknowledgement.Parse(message.Payload) is { } seen)
        {
            scanner.Acknowledge(seen.Name, seen.Id, by);
        }
        else
        {
            logger.AckIgnored();
        }
    }
}
