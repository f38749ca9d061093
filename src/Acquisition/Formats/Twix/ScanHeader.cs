using System.Buffers.Binary;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Formats.Twix;

/// <summary>Where a generation of the format keeps the fields of its measurement data header (MDH), in bytes.</summary>
/// <param name="ScanBytes">The header that opens a scan.</param>
/// <param name="ChannelBytes">The header that opens each channel.</param>
/// <param name="Mask">The evaluation mask. Sizes, loop counters and cut-offs follow it alike in both generations.</param>
/// <param name="EchoFields">Where sequences note their count of samples before the echo, likeliest first.</param>
internal sealed record ScanLayout(int ScanBytes, int ChannelBytes, int Mask, int[] EchoFields)
{
    /// <summary>VB repeats the whole header for each channel.</summary>
    public static ScanLayout Vb { get; } = new(ScanBytes: 0, ChannelBytes: 128, Mask: 20, EchoFields: [88]);

    /// <summary>VD, VE and XA.</summary>
    public static ScanLayout Vd { get; } = new(ScanBytes: 192, ChannelBytes: 32, Mask: 40, EchoFields: [136, 176]);

    public int HeaderBytes => Math.Max(ScanBytes, ChannelBytes);
}

/// <summary>One readout of all channels, without its samples.</summary>
internal sealed class ScanHeader
{
    public const int SampleBytes = 8;

    private const uint LengthMask = (1 << 25) - 1;

    private readonly ScanFlags _flags;
    private readonly ScanLayout _layout;
    private readonly long _start;

    public ScanHeader(byte[] bytes, long start, ScanLayout layout)
    {
        int UInt16(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

        (_start, _layout) = (start, layout);
        _flags = (ScanFlags)BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(layout.Mask));
        TimeStamp = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(12));
        (Samples, Channels) = (UInt16(layout.Mask + 8), UInt16(layout.Mask + 10));
        EncodingStep = (UInt16(layout.Mask + 12), UInt16(layout.Mask + 18));
        (CutBefore, CutAfter) = (UInt16(layout.Mask + 40), UInt16(layout.Mask + 42));
        SamplesBeforeEcho = layout.EchoFields.Select(UInt16).FirstOrDefault(count => count > 0);

        // The stated length is wrong for packed readouts, so it is used only where there is no other.
        End = start + (Has(ScanFlags.SyncData | ScanFlags.End)
            ? BinaryPrimitives.ReadUInt32LittleEndian(bytes) & LengthMask
            : layout.ScanBytes + (Channels * ChannelStride));
    }

    /// <summary>In ticks of 2.5 ms from midnight.</summary>
    public uint TimeStamp { get; }

    public int Samples { get; }

    public int Channels { get; }

    public (int Line, int Partition) EncodingStep { get; }

    /// <summary>Samples at the start that the scanner's own reconstruction discards.</summary>
    public int CutBefore { get; }

    public int CutAfter { get; }

    /// <summary>By a convention that not every sequence keeps.</summary>
    public int SamplesBeforeEcho { get; }

    /// <summary>Where the next scan begins in the file.</summary>
    public long End { get; }

    /// <summary>Null for a scan that is of no use to us.</summary>
    public ReadoutKind? Kind => _flags switch
    {
        _ when Has(ScanFlags.Housekeeping) => null,
        _ when Has(ScanFlags.Noise) => ReadoutKind.Noise,
        _ when Has(ScanFlags.Calibration) && !Has(ScanFlags.CalibrationAndImaging) => null,
        _ when Has(ScanFlags.PhaseCorrection) => ReadoutKind.Navigator,
        _ => ReadoutKind.Transient,
    };

    private long ChannelStride => _layout.ChannelBytes + ((long)SampleBytes * Samples);

    public bool Has(ScanFlags any) => (_flags & any) != 0;

    /// <summary>Where a channel's sample lies in the file.</summary>
    public long PlaceOf(int channel, int sample) =>
        _start + _layout.ScanBytes + (channel * ChannelStride) + _layout.ChannelBytes + ((long)SampleBytes * sample);
}
