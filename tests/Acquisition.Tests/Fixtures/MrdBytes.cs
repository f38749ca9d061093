using System.Text;

namespace ThermoMonitor.Acquisition.Tests.Fixtures;

/// <summary>Messages as another sender writes them, from the offsets in ISMRMRD's own header.</summary>
internal static class MrdBytes
{
    public static byte[] Close => [4, 0];

    public static byte[] Header(string more = "<sequenceParameters><TR>1500</TR></sequenceParameters>") => Text(3, $"""
        <?xml version="1.0"?><ismrmrdHeader xmlns="http://www.ismrm.org/ISMRMRD"><experimentalConditions>
        <H1resonanceFrequency_Hz>123250000</H1resonanceFrequency_Hz></experimentalConditions>{more}</ismrmrdHeader>{'\0'}
        """);

    public static byte[] Text(ushort id, string text) =>
        [.. BitConverter.GetBytes(id), .. BitConverter.GetBytes(Encoding.UTF8.GetByteCount(text)),
            .. Encoding.UTF8.GetBytes(text)];

    /// <summary>An acquisition whose floats count 1, 2, 3 and so on.</summary>
    public static byte[] Scan(
        uint stamp = 0, int[]? flags =
            null, ushort samples = 4, ushort coils = 1, ushort pre = 0, ushort post = 0, ushort trajectory = 0,
        ushort line = 0, float dwellUs = 500, bool withData = true)
    {
        var head = new byte[340];
        BitConverter.GetBytes((flags ?? []).Aggregate(0UL, (bits, flag) => bits | (1UL << (flag - 1)))).CopyTo(head, 2);
        BitConverter.GetBytes(stamp).CopyTo(head, 18);
        foreach (var (offset, value) in new[] { (34, samples), (38, coils), (168, pre), (170, post), (176, trajectory),
            (242, line) })
        {
            BitConverter.GetBytes(value).CopyTo(head, offset);
        }

        foreach (var (offset, value) in new[] { (178, dwellUs), (182, 1), (186, 2), (190, 3), (308, 55), (312, 67) })
        {
            BitConverter.GetBytes(value).CopyTo(head, offset);
        }

        head[276 + (4 * 4)] = 9;
        var data = Enumerable.Range(1, withData ? 2 * samples * coils : 0)
            .SelectMany(value => BitConverter.GetBytes((float)value));
        return [0xF0, 3, .. head, .. new byte[withData ? 4 * samples * trajectory : 0], .. data];
    }

    /// <summary>A 3 x 2 image of complex floats from two coils, with five bytes of attributes.</summary>
    public static byte[] Image()
    {
        var head = new byte[198];
        (head[2], head[16], head[18], head[20], head[34]) = (7, 3, 2, 1, 2);
        return [0xFE, 3, .. head, .. BitConverter.GetBytes(5L), .. new byte[5 + (3 * 2 * 2 * 8)]];
    }

    public static byte[] Waveform()
    {
        var head = new byte[40];
        (head[28], head[30]) = (6, 2);
        return [2, 4, .. head, .. new byte[6 * 2 * 4]];
    }
}
