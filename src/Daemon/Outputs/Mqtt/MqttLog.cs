using System.Net;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

internal static partial class MqttLog
{
    [LoggerMessage(LogLevel.Warning, "No connection to the broker at {Address}; alarms are kept until there is one. {Cause}")]
    public static partial void BrokerAway(this ILogger logger, Uri address, string cause);

    [LoggerMessage(LogLevel.Information, "Connected to the broker at {Address}")]
    public static partial void BrokerConnected(this ILogger logger, Uri address);

    [LoggerMessage(LogLevel.Warning, "Refused the MQTT client at {Client}: wrong user name or password")]
    public static partial void ClientRefused(this ILogger logger, EndPoint? client);

    [LoggerMessage(LogLevel.Warning, "An MQTT client could not start TLS: {Cause}")]
    public static partial void HandshakeFailed(this ILogger logger, string cause);
}
