using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Inputs.Watching;

public sealed class WatchedRawDataTests
{
    [Fact]
    public async Task A_P_file_is_taken_and_a_twix_file_once_it_is_whole()
    {
        using var exports = new ScratchFolder();
        using var data = new ScratchFolder();
        using var daemon = await RunningDaemon.StartAsync(data.Path, "--watch", exports.Path);
        using var heard = await Subscriber.ConnectAsync(daemon.MqttPort);
        var twix = TwixBytes.Vb([.. Fids.Series(3).Select((fid, index) => new TwixScan(fid, 2 * index))]);

        exports.Write("meas.dat", twix[..^2000]);
        exports.Write("P00512.7", new PFile([Fids.Water(1), Fids.Water(2), .. Fids.Series(2)]).ToBytes());
        await heard.WaitAsync("session", "ended");
        Assert.Equal(2, heard.On("reading").Count);

        exports.Write("meas.dat", twix);
        await heard.WaitAsync("session", "ended", nth: 2);
        Assert.Equal(5, heard.On("reading").Count);
    }
}
