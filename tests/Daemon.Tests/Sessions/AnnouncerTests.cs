using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Outputs.Storage;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Tests.Live;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Sessions;

public sealed class AnnouncerTests
{
    [Fact]
    public async Task A_new_sink_hears_a_whole_session_in_order_and_its_end_once_that_is_stored()
    {
        using var folder = new ScratchFolder();
        var settings = new ChosenSettings(new() { Storage = new() { DataDir = folder.Path } });
        var sink = new Listener(new SessionArchive(new(folder.Path)));
        await using var services = new ServiceCollection()
            .AddLogging()
            .AddSingleton(settings)
            .AddSingleton(settings.Monitor)
            .AddSingleton(TimeProvider.System)
            .AddSingleton(_ => new Instruments("test"))
            .AddStorage()
            .AddSessions()
            .AddSingleton<ISessionSink>(sink)
            .BuildServiceProvider();
        var writer = services.GetRequiredService<StoreWriter>();
        await writer.StartAsync(TestContext.Current.CancellationToken);

        var recording = TestScanner.Steady(37, 2).Simulate(seed: 1).Recording;
        var session = await services.GetRequiredService<SessionIntake>().OpenAsync(recording.Header);
        foreach (var input in ReadoutInput.AllOf(recording))
        {
            await session.AddAsync(input);
        }

        await session.EndAsync(SessionOutcome.Closed);
        await Eventually.TrueAsync(() => sink.Heard.Count == 4, () => string.Join(", ", sink.Heard));
        await writer.StopAsync(TestContext.Current.CancellationToken);
        Assert.Equal(["started", "reading 0", "reading 1", "stored as Closed with 2 readings"], sink.Heard);
    }

    private sealed class Listener(SessionArchive archive) : ISessionSink
    {
        public ConcurrentQueue<string> Heard { get; } = [];

        public Task Started(SessionInfo session)
        {
            Heard.Enqueue("started");
            return Task.CompletedTask;
        }

        public void Reading(string scanner, Reading reading, byte[] json) => Heard.Enqueue($"reading {reading.Index}");

        public async Task Ended(SessionInfo session, Task stored)
        {
            await stored;
            var found = archive.Find(session.Session);
            Heard.Enqueue($"stored as {found?.Outcome} with {found?.Readings} readings");
        }
    }
}
