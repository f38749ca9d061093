using System.Net.Sockets;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Commands.Serving;

public sealed class SoakTests
{
    [Fact]
    public async Task A_hundred_thousand_transients_leave_memory_flat_beside_a_stalled_subscriber_and_browser()
    {
        using var folder = new ScratchFolder();
        using var daemon = await RunningDaemon.StartAsync(folder.Path, "--profile", "research");
        using var heard = await Subscriber.ConnectAsync(daemon.MqttPort, "soak/session");

        // An MQTT 3.1.1 CONNECT and a SUBSCRIBE to '#', and a request for the event stream. Neither client ever reads.
        using var subscriber = new TcpClient("127.0.0.1", daemon.MqttPort);
        subscriber.Client.Send([0x10, 13, 0, 4, .. "MQTT"u8, 4, 2, 0, 0, 0, 1, (byte)'s', 0x82, 6, 0, 1, 0, 1, (byte)'#', 0]);
        using var browser = new TcpClient("127.0.0.1", daemon.Page.Port);
        browser.Client.Send("GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"u8);

        var scan = Steady(37, 500) with { Points = 256, SpectralWidthHz = 1000, LinewidthHz = 6 };
        var block = scan.Simulate(1).Recording.Readouts.ToList();
        using var scanner = new TestScanner(daemon.MrdPort);
        await scanner.SendAsync(Header("soak"));
        var resident = new List<long>();
        for (var sent = 0; sent < 100_000; resident.Add(daemon.ResidentBytes))
        {
            await scanner.SendAsync(Bytes(writer => block.ForEach(readout =>
            {
                readout.TimeS = 0.5 * sent++;
                writer.WriteReadout(readout);
            })));
        }

        Assert.Empty(await scanner.CloseAsync());
        var summary = (await heard.WaitAsync("session", "ended")).Json.GetProperty("summary");
        Assert.Equal(100_000, summary.GetProperty("transients").GetInt32());
        Assert.InRange(summary.GetProperty("accepted").GetInt32(), 99_000, 100_000);

        // The stalled subscriber's queue fills in the first third. A leak of one reading each would add 50 MB after it.
        var (middle, end) = (resident[80..120].Order().ElementAt(20), resident[160..].Order().ElementAt(20));
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"Resident MB: {string.Join(' ', resident.Chunk(20).Select(c => c[^1] >> 20))}");
        Assert.True(end - middle < 25 << 20, $"Memory grew from {middle >> 20} to {end >> 20} MB.");
    }
}
