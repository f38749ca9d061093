using MQTTnet;

namespace ThermoMonitor.Daemon.Common.Mqtt;

/// <summary>The daemon's way to its broker, embedded or external.</summary>
internal interface IBroker
{
    /// <summary>A client published on one of this station's request topics: the message, and who sent it.</summary>
    event Action<MqttApplicationMessage, string>? RequestReceived;

    /// <summary>Where subscribers connect, without credentials.</summary>
    Uri Address { get; }

    /// <summary>Fails only for what the user must mend, such as a port in use.</summary>
    Task StartAsync();

    /// <summary>Makes one attempt to connect. The token that it gives is cancelled when that connection is lost.</summary>
    Task<CancellationToken> ConnectAsync(CancellationToken cancellation);

    /// <summary>Asks for the request topics on this connection. Gives the broker's reason if it refuses.</summary>
    Task<string?> SubscribeAsync(CancellationToken cancellation);

    /// <summary>Makes one attempt to publish. At QoS 1 it ends with the broker's answer: its reason, if it refuses.</summary>
    Task<string?> PublishAsync(MqttApplicationMessage message, CancellationToken cancellation);

    Task StopAsync();
}
