using System.Diagnostics.Metrics;
using System.Threading.Channels;
using MQTTnet;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>Keeps the broker connected and fed. No caller ever waits for it.</summary>
internal sealed class Publisher : BackgroundService, IHealthReporter
{
    private const int QueuedReadings = 10_000;

    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(250), LongestRetry = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(2), StopPatience = TimeSpan.FromSeconds(2);

    private readonly Outbox _outbox;
    private readonly TaskCompletionSource _firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IBroker _broker;
    private readonly Topics _topics;
    private readonly Counter<long> _unpublished;
    private readonly ILogger _logger;
    private readonly Channel<Passing> _readings;
    private volatile bool _connected, _isDeaf;

    public Publisher(IBroker broker, Topics topics, Instruments instruments, ILogger<Publisher> logger)
    {
        (_broker, _topics, _logger, _outbox) = (broker, topics, logger, new(logger));
        _unpublished = instruments.FaultCounter(
            "readings.unpublished", "Readings not published because the broker was away or behind");

        // An idle sender runs inline on the engine's thread, which saves a hop; it yields as soon as it would wait.
        _readings = Channel.CreateBounded<Passing>(
            new BoundedChannelOptions(QueuedReadings)
            {
                FullMode = BoundedChannelFullMode.DropOldest,
                SingleReader = true,
                AllowSynchronousContinuations = true,
            },
            Drop);
        instruments.Meter.CreateObservableGauge(
            "thermomonitor.broker.connected", () => _connected ? 1 : 0, null, "1 while the broker is connected");
        instruments.Meter.CreateObservableGauge(
            "thermomonitor.broker.refusing", () => Refusal is null ? 0 : 1, null, "1 while the broker refuses one of our topics");
        instruments.Meter.CreateObservableGauge(
            "thermomonitor.outbox.depth", () => _outbox.Count, null, "Messages that wait for the broker");
    }

    public bool IsConnected => _connected;

    /// <summary>What the broker's refusal means for the control room, while it refuses anything.</summary>
    public string? Refusal => (_outbox.IsRefused, _isDeaf) switch
    {
        (true, _) => "The MQTT broker refuses our messages: subscribers may get no alarms. Check its ACL.",
        (_, true) => "The MQTT broker refuses our subscription: alarms can be acknowledged only here. Check its ACL.",
        _ => null,
    };

    public string? Ailment => Refusal is null ? null : "broker-refusing";

    /// <summary>Publishes at QoS 0. While the broker is away it is dropped: a late reading would pass for a live one.</summary>
    public void Send(string topic, byte[] json) => Enqueue(new(Messages.Passing(topic, json), null));

    /// <summary>Ends when every earlier <see cref="Send"/> has gone out or been dropped.</summary>
    public Task FlushAsync()
    {
        var flushed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Enqueue(new(null, flushed));
        return flushed.Task;
    }

    /// <inheritdoc cref="Outbox.Add"/>
    public Task Retain(string topic, byte[] json, Task? ready = null) =>
        _outbox.Add(Messages.Retained(topic, json), ready ?? Task.CompletedTask);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await _broker.StartAsync();
        await base.StartAsync(cancellationToken);
        await _firstAttempt.Task.WaitAsync(StartPatience, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        var farewell = Retain(_topics.Status, Messages.Status(online: false));
        await farewell.WaitAsync(_connected ? StopPatience : default, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await base.StopAsync(cancellationToken);

        // Without a goodbye the connection is left to break, so that the broker publishes the last will instead.
        if (farewell.IsCompleted)
        {
            await _broker.StopAsync();
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var retry = FirstRetry;
        string? reported = null;
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                using var connection = CancellationTokenSource.CreateLinkedTokenSource(
                    stoppingToken, await _broker.ConnectAsync(stoppingToken));
                await SubscribeAsync(connection.Token);
                if (reported is not null)
                {
                    _logger.BrokerConnected(_broker.Address);
                }

                (retry, reported) = (FirstRetry, null);
                await FeedAsync(connection);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                var cause = error is OperationCanceledException ? "It does not answer." : error.GetBaseException().Message;
                if (cause != reported)
                {
                    _logger.BrokerAway(_broker.Address, reported = cause);
                }

                _firstAttempt.TrySetResult();

                // Jitter keeps a fleet from returning all at once.
                await Task.Delay(retry * (1 + (Random.Shared.NextDouble() / 4)), stoppingToken);
                retry = retry * 2 < LongestRetry ? retry * 2 : LongestRetry;
            }
        }
    }

    private async Task FeedAsync(CancellationTokenSource connection)
    {
        while (_readings.Reader.TryRead(out var stale))
        {
            Drop(stale);
        }

        _connected = true;
        var online = Messages.Retained(_topics.Status, Messages.Status(online: true));
        Task[] lanes =
        [
            _outbox.DeliverAsync(_broker, online, () => _firstAttempt.TrySetResult(), connection.Token),
            SendReadingsAsync(connection.Token),
            KeepSubscribedAsync(connection.Token),
        ];
        var failed = await Task.WhenAny(lanes);
        _connected = false;
        await connection.CancelAsync();
        await Task.WhenAll(lanes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await failed;
    }

    private async Task SubscribeAsync(CancellationToken cancellation)
    {
        var (topic, reason) = (_topics.Request("+", Requests.Ack), await _broker.SubscribeAsync(cancellation));
        if (reason is not null && !_isDeaf)
        {
            _logger.SubscriptionRefused(topic, reason);
        }
        else if (reason is null && _isDeaf)
        {
            _logger.RefusalEnded(topic);
        }

        _isDeaf = reason is not null;
    }

    private async Task KeepSubscribedAsync(CancellationToken cancellation)
    {
        while (_isDeaf)
        {
            await Task.Delay(Outbox.RefusalRetry, cancellation);
            await SubscribeAsync(cancellation);
        }

        await Task.Delay(Timeout.Infinite, cancellation);
    }

    private async Task SendReadingsAsync(CancellationToken cancellation)
    {
        // A wait that can be cancelled never continues inline, so a blank item wakes it instead.
        await using var wake = cancellation.Register(() => _readings.Writer.TryWrite(default));
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var (message, flushed) = await _readings.Reader.ReadAsync(CancellationToken.None);
            flushed?.SetResult();
            if (message is not null)
            {
                await _broker.PublishAsync(message, cancellation);
            }
        }
    }

    private void Enqueue(Passing item)
    {
        if (!_connected || !_readings.Writer.TryWrite(item))
        {
            Drop(item);
        }
    }

    private void Drop(Passing item)
    {
        item.Flushed?.SetResult();
        if (item.Message is not null)
        {
            _unpublished.Add(1);
        }
    }

    private readonly record struct Passing(MqttApplicationMessage? Message, TaskCompletionSource? Flushed);
}
