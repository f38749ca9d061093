using System.Buffers;
using System.Collections.Concurrent;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;

namespace ThermoMonitor.Daemon.Tests.Live;

/// <summary>A message, with its topic from below the station on.</summary>
internal sealed record Heard(string Topic, JsonElement Json, bool Retained)
{
    public string? this[string name] => Json.GetProperty(name).ToString();
}

/// <summary>An MQTT client that keeps all it hears.</summary>
internal sealed class Subscriber : IDisposable
{
    private const string Root = $"thermomonitor/{RunningDaemon.Station}/";

    private readonly ConcurrentQueue<Heard> _heard = [];
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();

    public IReadOnlyList<Heard> All => [.. _heard];

    public static async Task<Subscriber> ConnectAsync(
        int port, string filter = "#", Action<MqttClientOptionsBuilder>? configure = null)
    {
        var subscriber = new Subscriber();
        subscriber._client.ApplicationMessageReceivedAsync += received =>
        {
            var message = received.ApplicationMessage;
            subscriber._heard.Enqueue(
                new(message.Topic[Root.Length..], JsonElement.Parse(message.Payload.ToArray()), message.Retain));
            return Task.CompletedTask;
        };
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", port)
            .WithKeepAlivePeriod(TimeSpan.FromMinutes(10));
        configure?.Invoke(options);
        var answer = await subscriber._client.ConnectAsync(options.Build(), Eventually.Cancellation);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            subscriber.Dispose();
            throw new UnauthorizedAccessException($"{answer.ResultCode}");
        }

        await subscriber._client.SubscribeAsync(Root + filter, MqttQualityOfServiceLevel.AtLeastOnce, Eventually.Cancellation);
        return subscriber;
    }

    public IReadOnlyList<Heard> On(string topicEnd) =>
        [.. _heard.Where(heard => heard.Topic.EndsWith(topicEnd, StringComparison.Ordinal))];

    /// <summary>An alarm's states in the order heard, with repeats of one transition left out.</summary>
    public IEnumerable<string?> States(string alarm) =>
        On($"alarm/{alarm}").DistinctBy(heard => heard["id"]).Select(heard => heard["state"]);

    /// <summary>Waits for the nth message whose topic ends so and, if one is given, whose field has that value.</summary>
    public async Task<Heard> WaitAsync(string topicEnd, string? value = null, int nth = 1, string field = "state")
    {
        Heard? Find() => On(topicEnd).Where(heard => value is null || heard[field] == value).ElementAtOrDefault(nth - 1);
        await Eventually.TrueAsync(
            () => Find() is not null,
            () => $"No {topicEnd} {value} #{nth} in: {string.Join('\n', All.Except(On("/reading")))}");
        return Find()!;
    }

    public Task<MqttClientPublishResult> PublishAsync(string topic, string payload, bool retain = false) =>
        _client.PublishStringAsync(Root + topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain, Eventually.Cancellation);

    public Task AcknowledgeAsync(string scanner, string alarm) => PublishAsync($"{scanner}/ack", $$"""{"name": "{{alarm}}"}""");

    public Task AcknowledgeAsync(string scanner, Heard seen) =>
        PublishAsync($"{scanner}/ack", $$"""{"name": "{{seen["name"]}}", "id": "{{seen["id"]}}"}""");

    public void Dispose() => _client.Dispose();
}
