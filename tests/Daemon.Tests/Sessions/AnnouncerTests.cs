using System.Collections.Concurrent;
using ThermoMonitor.Daemon.Outputs.Storage;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Tests.Live;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Sessions;

public sealed class AnnouncerTests
{
    [Fact]
    public async Task A_new_sink_hears_a_whole_session_in_order_and_its_end_once_that_is_stored()
    {
        using var folder = new ScratchFolder();
        var sink = new Listener(new SessionArchive(new(folder.Path)));
        await using var daemon = await InProcessDaemon.StartAsync(new() { Storage = new() { DataDir = folder.Path } }, sink);

        var recording = TestScanner.Steady(37, 2).Simulate(seed: 1).Recording;
        var session = await daemon.Intake.OpenAsync(recording.Header);
        foreach (var input in ReadoutInput.AllOf(recording))
        {
            await session.AddAsync(input);
        }

        await session.EndAsync(SessionOutcome.Closed);
        await Eventually.TrueAsync(() => sink.Heard.Count == 4, () => string.Join(", ", sink.Heard));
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
