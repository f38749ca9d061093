using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace ThermoMonitor.Acquisition.Tests.Fixtures;

/// <summary>One readout of a twix file. Channel n is n + 1 times channel 0.</summary>
internal sealed record TwixScan(Complex[] Fid, double TimeS = 0)
{
    public const int Feedback = 1, SyncData = 5, PhaseCorrection = 21, Noise = 25;

    /// <summary>The bit that is set in its evaluation mask; 3 is an ordinary scan's.</summary>
    public int Flag { get; init; } = 3;

    public ushort Channels { get; init; } = 2;

    public ushort Line { get; init; }

    public ushort CutBefore { get; init; }

    public ushort BeforeEcho { get; init; }
}

/// <summary>Writes twix as mapVBVD and twixtools describe it.</summary>
internal static class TwixBytes
{
    public const string Protocol = """
        ### ASCCONV BEGIN ###
        tSequenceFileName = "%SiemensSeq%\svs_se"
        tProtocolName = "svs+AF8-30"
        sTXSPEC.asNucleusInfo[0].tNucleus = "1H"
        sTXSPEC.asNucleusInfo[0].lFrequency = 123250000
        sRXSPEC.alDwellTime[0] = 500000
        alTR[0] = 2000000
        alTE[0] = 30000
        sKSpace.lPhaseEncodingLines = 1
        sSpecPara.lVectorSize = 256
        sSpecPara.lFinalMatrixSizeRead = 1
        sSpecPara.sVoI.sPosition.dSag = 1.5
        sSpecPara.sVoI.sPosition.dTra = 3
        sSpecPara.sVoI.dThickness = 20
        sSpecPara.sVoI.dPhaseFOV = 20
        sSpecPara.sVoI.dReadoutFOV = 20
        ### ASCCONV END ###
        """;

    private const string Config =
        """<ParamString."PatientID"> { <Visible> "true" "P-17" } <ParamString."FrameOfReference"> { }""";

    public static byte[] Vb(TwixScan[] scans, string protocol = Protocol) => Measurement(scans, protocol, isVb: true);

    /// <summary>The last measurement has the protocol; those before it are adjustments.</summary>
    public static byte[] Vd(TwixScan[][] measurements, string protocol = Protocol)
    {
        var (table, body) = (new byte[10_240], new List<byte>());
        Put(table, 4, measurements.Length);
        foreach (var (index, scans) in measurements.Index())
        {
            var text = index == measurements.Length - 1 ? protocol.Replace(" = ", "\t = \t") : "tProtocolName = \"AdjCoilSens\"";
            var bytes = Measurement(scans, text, isVb: false);
            Put<long>(table, 16 + (152 * index), table.Length + body.Count, bytes.Length);
            body.AddRange([.. bytes, .. new byte[-bytes.Length & 511]]);
        }

        return [.. table, .. body];
    }

    private static byte[] Measurement(TwixScan[] scans, string protocol, bool isVb)
    {
        static byte[] Buffer(string name, string text) =>
            [.. Encoding.ASCII.GetBytes($"{name}\0"), .. BitConverter.GetBytes(text.Length), .. Encoding.ASCII.GetBytes(text)];

        byte[] header = [0, 0, 0, 0, 2, 0, 0, 0, .. Buffer("Config", Config), .. Buffer("MeasYaps", protocol), .. new byte[32]];
        Put(header, 0, header.Length);
        return [.. header, .. scans.Append(new TwixScan(new Complex[16]) { Flag = 0 }).SelectMany(scan => Scan(scan, isVb))];
    }

    private static byte[] Scan(TwixScan scan, bool isVb)
    {
        var header = new byte[isVb ? 128 : 192];
        Put(header, 12, (uint)(scan.TimeS * 400));
        Put(header, isVb ? 20 : 40, 1UL << scan.Flag);
        Put(header, isVb ? 28 : 48, (ushort)scan.Fid.Length, scan.Channels, scan.Line);
        Put(header, isVb ? 60 : 80, scan.CutBefore);
        Put(header, isVb ? 88 : 136, scan.BeforeEcho);
        if (scan.Flag == TwixScan.SyncData)
        {
            Put(header, 0, (header.Length + 77) | (1 << 25));
            return [.. header, .. Enumerable.Repeat((byte)0xAB, 77)];
        }

        var channels = Enumerable.Range(1, scan.Channels).SelectMany(gain => (isVb ? header : new byte[32])
            .Concat(scan.Fid.Floats(conjugate: true).SelectMany(value => BitConverter.GetBytes(gain * value))));
        return [.. isVb ? [] : header, .. channels];
    }

    private static void Put<T>(byte[] bytes, int offset, params ReadOnlySpan<T> values)
        where T : struct => MemoryMarshal.AsBytes(values).CopyTo(bytes.AsSpan(offset));
}
