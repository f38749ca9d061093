using System.Threading.Channels;
using MQTTnet;
using ThermoMonitor.Daemon.Common.Mqtt;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>Retained messages, delivered at least once and in order however often the connection breaks.</summary>
internal sealed class Outbox
{
    // An alarm waits for its commit, so that what was heard survives a crash; but a bad disk must not keep it unheard.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly Channel<Letter> _letters = Channel.CreateUnbounded<Letter>();

    // The last delivered message of each topic, oldest first: a broker that restarted may have forgotten them.
    private readonly OrderedDictionary<string, MqttApplicationMessage> _retained = [];

    public int Count => _letters.Reader.Count;

    /// <summary>Queues a message to go once <paramref name="ready"/> has ended. The task ends when the broker has it.</summary>
    public Task Add(MqttApplicationMessage message, Task ready)
    {
        var letter = new Letter(message, ready.WaitAsync(Patience), new(TaskCreationOptions.RunContinuationsAsynchronously));
        _letters.Writer.TryWrite(letter);
        return letter.Delivered.Task;
    }

    /// <summary>Delivers over one connection, until it fails or is cancelled.</summary>
    public async Task DeliverAsync(IBroker broker, CancellationToken cancellation)
    {
        foreach (var message in _retained.Values)
        {
            await broker.PublishAsync(message, cancellation);
        }

        while (await _letters.Reader.WaitToReadAsync(cancellation) && _letters.Reader.TryPeek(out var letter))
        {
            await letter.Ready.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await broker.PublishAsync(letter.Message, cancellation);
            _letters.Reader.TryRead(out _);
            _retained.Remove(letter.Message.Topic);
            _retained.Add(letter.Message.Topic, letter.Message);
            letter.Delivered.SetResult();
        }
    }

    private sealed record Letter(MqttApplicationMessage Message, Task Ready, TaskCompletionSource Delivered);
}
