using System.Net;
using System.Net.Sockets;
using System.Xml.Linq;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Inputs.Mrd;

public sealed class ReturnImageTests
{
    [Fact]
    public async Task A_close_is_answered_with_a_picture_of_the_result_or_of_the_refusal()
    {
        using var folder = new ScratchFolder();
        using var daemon = await RunningDaemon.StartAsync(folder.Path, "--return-image");

        Assert.Matches(@"Mean 4\d\.\d .* peak 48\.\d.*not a medical device", await CommentAsync(daemon, 30));
        Assert.StartsWith("No temperature", await CommentAsync(daemon, 0));
    }

    // Field by field in the order of ISMRMRD's ImageHeader, and not by the writer's offsets.
    private static async Task<string> CommentAsync(RunningDaemon daemon, int transients)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, daemon.MrdPort, Eventually.Cancellation);
        byte[] scan =
        [
            .. Header("mr"),
            .. Bytes(writer => HeatAndCool.Simulate(7).Recording.Readouts.Take(transients).ToList().ForEach(writer.WriteReadout)),
            4, 0,
        ];
        await client.GetStream().WriteAsync(scan, Eventually.Cancellation);
        using var answer = new MemoryStream();
        await client.GetStream().CopyToAsync(answer, Eventually.Cancellation);
        answer.Position = 0;
        using var reader = new BinaryReader(answer);
        int[] Shorts(int count) => [.. Enumerable.Range(0, count).Select(_ => (int)reader.ReadUInt16())];
        float[] Floats(int count) => [.. Enumerable.Range(0, count).Select(_ => reader.ReadSingle())];

        Assert.Equal([1022, 1, 1], Shorts(3)); // The message, version, data_type
        reader.ReadBytes(8 + 4); // flags, measurement_uid
        Assert.Equal([512, 512, 1], Shorts(3));
        Assert.All(Floats(3), mm => Assert.True(mm > 0));
        Assert.Equal([1], Shorts(1)); // channels
        Assert.Equal([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0], Floats(15)); // position, directions, table
        reader.ReadBytes((6 * 2) + 4 + (3 * 4)); // counters, time stamps
        Assert.Equal([1, 1, 1], Shorts(3)); // image_type, image_index, image_series_index
        reader.ReadBytes(16 * 4); // user_int, user_float
        var length = reader.ReadInt32();
        Assert.Equal((2 + 198, length), (answer.Position, reader.ReadInt64()));
        var meta = XElement.Load(new MemoryStream(reader.ReadBytes(length))).Elements("meta")
            .ToDictionary(
                each => each.Element("name")!.Value, each => string.Join(' ', each.Elements("value").Select(v => v.Value)));
        Assert.Equal(("Image", "1"), (meta["DataRole"], meta["Keep_image_geometry"]));
        Assert.Equal(("1.0 0.0 0.0", "0.0 1.0 0.0"), (meta["ImageRowDir"], meta["ImageColumnDir"]));
        Assert.Equal(4095, Shorts(512 * 512).Max());
        Assert.Equal([4, 0], reader.ReadBytes(3));
        return meta["ImageComments"];
    }
}
