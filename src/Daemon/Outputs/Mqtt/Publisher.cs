using System.Diagnostics.Metrics;
using System.Threading.Channels;
using MQTTnet;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>Keeps the broker connected and fed. No caller ever waits for it.</summary>
internal sealed class Publisher : BackgroundService
{
    private const int QueuedReadings = 10_000;

    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(250), LongestRetry = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(2), StopPatience = TimeSpan.FromSeconds(2);

    private readonly Outbox _outbox = new();
    private readonly TaskCompletionSource _firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IBroker _broker;
    private readonly Topics _topics;
    private readonly Counter<long> _unpublished;
    private readonly ILogger _logger;
    private readonly Channel<Passing> _readings;
    private volatile bool _connected;

    public Publisher(IBroker broker, Topics topics, Instruments instruments, ILogger<Publisher> logger)
    {
        (_broker, _topics, _logger) = (broker, topics, logger);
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
            "thermomonitor.outbox.depth", () => _outbox.Count, null, "Messages that wait for the broker");
    }

    public bool IsConnected => _connected;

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
                await _broker.PublishAsync(Messages.Retained(_topics.Status, Messages.Status(online: true)), connection.Token);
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
        Task[] lanes = [SendReadingsAsync(connection.Token), _outbox.DeliverAsync(_broker, connection.Token)];
        _firstAttempt.TrySetResult();
        var failed = await Task.WhenAny(lanes);
        _connected = false;
        await connection.CancelAsync();
        await Task.WhenAll(lanes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await failed;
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
