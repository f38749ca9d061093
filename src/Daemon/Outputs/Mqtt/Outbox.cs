using System.Threading.Channels;
using MQTTnet;
using ThermoMonitor.Daemon.Common.Mqtt;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>Retained messages, delivered at least once and in order however often the connection breaks.</summary>
internal sealed class Outbox(ILogger logger)
{
    public static readonly TimeSpan RefusalRetry = TimeSpan.FromSeconds(2);

    // An alarm waits for its commit, so that what was heard survives a crash; but a bad disk must not keep it unheard.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly Channel<Letter> _letters = Channel.CreateUnbounded<Letter>();

    // The last delivered message of each topic, oldest first: a broker that restarted may have forgotten them.
    private readonly OrderedDictionary<string, MqttApplicationMessage> _retained = [];

    // What the broker has refused waits by topic, in order, so that one closed topic does not hold up the others.
    private readonly Dictionary<string, Queue<Letter>> _refused = [];
    private volatile int _refusedCount;

    public int Count => _letters.Reader.Count + _refusedCount;

    public bool IsRefused => _refusedCount > 0;

    /// <summary>Queues a message to go once <paramref name="ready"/> has ended. The task ends when the broker has it.</summary>
    public Task Add(MqttApplicationMessage message, Task ready)
    {
        var letter = new Letter(message, ready.WaitAsync(Patience), new(TaskCreationOptions.RunContinuationsAsynchronously));
        _letters.Writer.TryWrite(letter);
        return letter.Delivered.Task;
    }

    /// <summary>
    /// Delivers over one connection, beginning with <paramref name="greeting"/>, until it fails or is cancelled.
    /// </summary>
    public async Task DeliverAsync(
        IBroker broker, MqttApplicationMessage greeting, Action greeted, CancellationToken cancellation)
    {
        _retained.Remove(greeting.Topic);
        foreach (var message in _retained.Values.Prepend(greeting).Where(each => !_refused.ContainsKey(each.Topic)).ToList())
        {
            await OfferAsync(broker, new(message, Task.CompletedTask, new()), cancellation);
            greeted();
        }

        greeted();
        for (Task retry = Task.CompletedTask, arrival = Task.CompletedTask; ; await Task.WhenAny(retry, arrival))
        {
            cancellation.ThrowIfCancellationRequested();
            if (retry.IsCompleted)
            {
                await RetryAsync(broker, cancellation);
                retry = Task.Delay(RefusalRetry, cancellation);
            }

            while (_letters.Reader.TryPeek(out var letter))
            {
                await letter.Ready.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await OfferAsync(broker, letter, cancellation);
                _letters.Reader.TryRead(out _);
            }

            arrival = arrival.IsCompleted ? _letters.Reader.WaitToReadAsync(cancellation).AsTask() : arrival;
        }
    }

    private async Task OfferAsync(IBroker broker, Letter letter, CancellationToken cancellation)
    {
        var topic = letter.Message.Topic;
        if (!_refused.TryGetValue(topic, out var waiting))
        {
            if (await broker.PublishAsync(letter.Message, cancellation) is not { } reason)
            {
                Delivered(letter);
                return;
            }

            logger.PublishRefused(topic, reason);
            _refused[topic] = waiting = [];
        }

        waiting.Enqueue(letter);
        Interlocked.Increment(ref _refusedCount);
    }

    private async Task RetryAsync(IBroker broker, CancellationToken cancellation)
    {
        foreach (var (topic, waiting) in _refused.ToList())
        {
            while (waiting.TryPeek(out var letter) && await broker.PublishAsync(letter.Message, cancellation) is null)
            {
                Delivered(waiting.Dequeue());
                Interlocked.Decrement(ref _refusedCount);
            }

            if (waiting.Count == 0 && _refused.Remove(topic))
            {
                logger.RefusalEnded(topic);
            }
        }
    }

    private void Delivered(Letter letter)
    {
        _retained.Remove(letter.Message.Topic);
        _retained.Add(letter.Message.Topic, letter.Message);
        letter.Delivered.SetResult();
    }

    private sealed record Letter(MqttApplicationMessage Message, Task Ready, TaskCompletionSource Delivered);
}
