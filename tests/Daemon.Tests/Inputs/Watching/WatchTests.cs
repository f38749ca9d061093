using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Inputs.Watching;

public sealed class WatchTests
{
    [Fact]
    public async Task Each_export_is_taken_once_whole_and_in_order_across_a_restart()
    {
        using var exports = new ScratchFolder();
        using var data = new ScratchFolder();
        var rda = TextExports.Rda(Fids.Brain(9));
        using (var daemon = await RunningDaemon.StartAsync(data.Path, "--watch", exports.Path))
        {
            using var heard = await Subscriber.ConnectAsync(daemon.MqttPort);
            exports.Write("Müller half.rda", rda[..3000]);
            foreach (var (name, instance) in new[] { ("c", 1), ("a", 4), ("b", 2) })
            {
                exports.Write($".copying/{name}", DicomFile.Standard(instance, Fids.Brain(instance)).ToBytes());
            }

            Directory.Move(exports.File(".copying"), exports.File("series"));
            await heard.WaitAsync("reading", nth: 3);
            Assert.Equal(["0", "2", "6"], heard.On("reading").Select(reading => reading["timeS"]));

            exports.WritePair("p_ref", [Fids.Water()]);
            exports.WritePair("p_act", [Fids.Brain()]);
            await heard.WaitAsync("session", "ended", nth: 2);
            exports.WritePair("q", [Fids.Brain(5)]);
            await heard.WaitAsync("session", "ended", nth: 3);
            Assert.Equal(0, await daemon.TerminateAsync());
            Assert.DoesNotContain("Müller", daemon.Log);
        }

        exports.Write("Müller half.rda", rda);
        File.Move(exports.File("series/a"), exports.File("series/renamed"));
        using var restarted = await RunningDaemon.StartAsync(data.Path, "--watch", exports.Path);
        await Eventually.TrueAsync(() => Recordings() >= 4, () => restarted.Log);
        Assert.Equal(0, await restarted.TerminateAsync());
        Assert.Equal(4, Recordings());

        int Recordings() => Directory.GetFiles(data.File("recordings"), "*.mrd").Length;
    }

    [Fact]
    public async Task A_folder_that_is_not_there_stops_the_start()
    {
        using var data = new ScratchFolder();
        var result = await Cli.RunAsync(RunningDaemon.Arguments(data.Path, "--watch", data.File("absent")));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("No such folder", result.Error);
    }
}
