using System.Numerics;
using System.Runtime.InteropServices;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>The fields of ISMRMRD's packed, little-endian acquisition header that spectroscopy needs.</summary>
[StructLayout(LayoutKind.Explicit, Size = Bytes, Pack = 1)]
internal struct AcquisitionHeader
{
    public const int Bytes = 340;

    [FieldOffset(0)] public ushort Version;
    [FieldOffset(2)] public AcquisitionFlags Flags;
    [FieldOffset(14)] public uint ScanCounter;
    [FieldOffset(18)] public uint TimeStamp;
    [FieldOffset(34)] public ushort Samples;
    [FieldOffset(36)] public ushort AvailableChannels;
    [FieldOffset(38)] public ushort ActiveChannels;
    [FieldOffset(168)] public ushort DiscardPre;
    [FieldOffset(170)] public ushort DiscardPost;
    [FieldOffset(176)] public ushort TrajectoryDimensions;
    [FieldOffset(178)] public float SampleTimeUs;
    [FieldOffset(182)] public Vector3 Position;
    [FieldOffset(242)] public ushort EncodeStep1;
    [FieldOffset(244)] public ushort EncodeStep2;
    [FieldOffset(248)] public ushort Slice;

    /// <summary><c>user_int[4]</c>.</summary>
    [FieldOffset(292)] public int PointsBeforeEcho;

    /// <summary><c>user_int[5]</c>, in our own recordings.</summary>
    [FieldOffset(296)] public int ReferenceDoubts;

    /// <summary><c>user_float[0]</c>.</summary>
    [FieldOffset(308)] public float Gain;

    /// <summary><c>user_float[1]</c>.</summary>
    [FieldOffset(312)] public float EchoTimeMs;

    /// <summary><c>user_float[2]</c>, in our own recordings.</summary>
    [FieldOffset(316)] public float TakenLaterS;

    public readonly bool Has(AcquisitionFlags any) => (Flags & any) != 0;
}
