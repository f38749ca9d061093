using MQTTnet;
using MQTTnet.Protocol;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>The two ways in which the daemon publishes.</summary>
internal static class Messages
{
    public static MqttApplicationMessage Passing(string topic, byte[] json) => new() { Topic = topic, PayloadSegment = json };

    public static MqttApplicationMessage Retained(string topic, byte[] json) => new()
    {
        Topic = topic,
        PayloadSegment = json,
        QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
        Retain = true,
    };

    public static byte[] Status(bool online) => online
        ? """{"schemaVersion":1,"online":true}"""u8.ToArray()
        : """{"schemaVersion":1,"online":false}"""u8.ToArray();
}
