using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace ThermoMonitor.Acquisition.Formats.Nifti;

/// <summary>The fixed header of NIfTI-1 or NIfTI-2, in either byte order.</summary>
internal sealed class NiftiHeader
{
    public const int Nifti1Bytes = 348;
    public const int Nifti2Bytes = 540;
    public const int MrsExtensionCode = 44;

    private readonly byte[] _bytes;

    /// <param name="bytes">As many as <see cref="SizeOf"/> says.</param>
    public NiftiHeader(byte[] bytes) =>
        (_bytes, IsBigEndian) = (bytes, BinaryPrimitives.ReadInt32BigEndian(bytes) == bytes.Length);

    public bool IsBigEndian { get; }

    /// <summary>False for the .hdr of a .hdr/.img pair.</summary>
    public bool HoldsData => _bytes[Is2 ? 5 : 345] == '+';

    public int DataType => At<short>(Is2 ? 12 : 70);

    public long DataOffset => Is2 ? At<long>(168) : long.CreateSaturating(At<float>(108));

    /// <summary>The factor on stored values; 0 and NaN both mean none.</summary>
    public double Scale => Real(112, 176, 0) is var slope && double.IsNormal(slope) ? slope : 1;

    /// <summary>Seconds in the unit of the fourth dimension, or null if the header names none.</summary>
    public double? TimeUnitS => (Units & 0x38) switch { 8 => 1, 16 => 1e-3, 24 => 1e-6, _ => null };

    /// <summary>Null for the 10 m "voxel" by which the standard marks an unlocalised scan.</summary>
    public double? VoxelVolumeMl => SideMm(1) * SideMm(2) * SideMm(3) / 1000;

    /// <summary>The first voxel's centre, turned from NIfTI's RAS to LPS.</summary>
    public Vector3? PositionMm => (Is2 ? (At<int>(344), At<int>(348)) : (At<short>(252), At<short>(254))) switch
    {
        (_, > 0) => Lps(Real(280, 400, 3), Real(280, 400, 7), Real(280, 400, 11)),
        ( > 0, _) => Lps(Real(268, 376, 0), Real(268, 376, 1), Real(268, 376, 2)),
        _ => null,
    };

    private bool Is2 => _bytes.Length == Nifti2Bytes;

    private int Units => Is2 ? At<int>(500) : _bytes[123];

    private double SpaceUnitMm => (Units & 7) switch { 1 => 1000, 3 => 1e-3, _ => 1 };

    /// <summary>The header's size if these bytes begin one, else null.</summary>
    public static int? SizeOf(ReadOnlySpan<byte> start) => start switch
    {
        [0x5C, 1, 0, 0, ..] or [0, 0, 1, 0x5C, ..] => Nifti1Bytes,
        [0x1C, 2, 0, 0, ..] or [0, 0, 2, 0x1C, ..] => Nifti2Bytes,
        _ => null,
    };

    /// <summary>The length of dimension 1 to 7.</summary>
    public long Length(int dimension) => dimension > Dim(0) ? 1 : Dim(dimension);

    /// <summary><c>pixdim</c>, in the header's own unit.</summary>
    public double Step(int dimension) => Real(76, 104, dimension);

    public T Read<T>(ReadOnlySpan<byte> bytes)
        where T : unmanaged
    {
        var value = MemoryMarshal.Read<T>(bytes);
        if (IsBigEndian)
        {
            MemoryMarshal.AsBytes(new Span<T>(ref value)).Reverse();
        }

        return value;
    }

    private double? SideMm(int axis) => Math.Abs(Step(axis)) * SpaceUnitMm is > 0 and < 1000 and var mm ? mm : null;

    private Vector3 Lps(double right, double anterior, double superior) =>
        new Vector3((float)-right, (float)-anterior, (float)superior) * (float)SpaceUnitMm;

    private long Dim(int index) => Is2 ? At<long>(16 + (8 * index)) : At<short>(40 + (2 * index));

    private double Real(int offset1, int offset2, int index) =>
        Is2 ? At<double>(offset2 + (8 * index)) : At<float>(offset1 + (4 * index));

    private T At<T>(int offset)
        where T : unmanaged => Read<T>(_bytes.AsSpan(offset));
}
