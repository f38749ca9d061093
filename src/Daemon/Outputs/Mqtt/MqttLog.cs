using System.Net;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

internal static partial class MqttLog
{
    [LoggerMessage(LogLevel.Warning, "The broker refuses our subscription to {Topic}: such requests work only over HTTP")]
    public static partial void RequestTopicRefused(this ILogger logger, string topic);

    [LoggerMessage(LogLevel.Warning, "No connection to the broker at {Address}; alarms are kept until there is one. {Cause}")]
    public static partial void BrokerAway(this ILogger logger, Uri address, string cause);

    [LoggerMessage(LogLevel.Information, "Connected to the broker at {Address}")]
    public static partial void BrokerConnected(this ILogger logger, Uri address);

    [LoggerMessage(
        LogLevel.Warning, "The broker at {Address} does not speak MQTT 5, so it cannot say if its ACL drops what we publish")]
    public static partial void BrokerIsOld(this ILogger logger, Uri address);

    [LoggerMessage(
        LogLevel.Error,
        "The broker refuses our publishing on {Topic} ({Reason}): subscribers are not being told. The messages are kept and "
        + "tried again. Give our user write access in the broker's ACL")]
    public static partial void PublishRefused(this ILogger logger, string topic, string reason);

    [LoggerMessage(
        LogLevel.Error,
        "The broker refuses our subscription to {Topic} ({Reason}): alarms cannot be acknowledged over MQTT. "
        + "Give our user read access in the broker's ACL")]
    public static partial void SubscriptionRefused(this ILogger logger, string topic, string reason);

    [LoggerMessage(LogLevel.Information, "The broker now accepts {Topic}")]
    public static partial void RefusalEnded(this ILogger logger, string topic);

    [LoggerMessage(LogLevel.Warning, "Refused the MQTT client at {Client}: wrong user name or password")]
    public static partial void ClientRefused(this ILogger logger, EndPoint? client);

    [LoggerMessage(LogLevel.Warning, "An MQTT client could not start TLS: {Cause}")]
    public static partial void HandshakeFailed(this ILogger logger, string cause);
}
