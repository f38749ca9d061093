using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace ThermoMonitor.Acquisition.Tests.Fixtures;

/// <summary>
/// Writes a GE P-file from the absolute offsets that SIVIC lists for each revision. Coil n is n + 1 times coil 0.
/// </summary>
internal sealed record PFile(params Complex[][] Frames)
{
    public float Revision { get; init; } = 24;

    public string Sequence { get; init; } = "PROBE-P";

    public int Coils { get; init; } = 2;

    public int ValueBytes { get; init; } = 4;

    public short Excitations { get; init; } = 8;

    public float WaterFrames { get; init; } = 2;

    public float Averages { get; init; } = 8 * (Frames.Length - 2);

    public short Echoes { get; init; } = 1;

    public short Matrix { get; init; } = 1;

    public int FieldGauss { get; init; } = 28_940;

    public float[] Stored(Complex[] frame, int coil = 0) =>
        [.. frame.Floats().Select(value => MathF.Round(value * (ValueBytes == 2 ? 2 : 1000)) * (coil + 1))];

    public byte[] ToBytes()
    {
        var (size, exam, series, image, field, name, description, user0, tr, psd) = Revision switch
        {
            < 16 => (145_908, 140_772, 141_812, 143_860, 140_980, 141_546, 142_318, 143_976, 144_572, 145_132),
            < 20 => (145_908, 140_772, 141_812, 143_860, 140_980, 141_546, 142_318, 144_024, 144_620, 145_180),
            < 24 => (149_788, 142_820, 144_780, 147_340, 143_392, 144_336, 145_762, 147_696, 148_396, 148_972),
            < 26 => (157_276, 142_820, 144_780, 147_340, 143_392, 144_344, 145_762, 147_696, 148_396, 148_972),
            _ => (213_684, 193_660, 195_620, 198_180, 194_232, 195_184, 196_602, 198_536, 199_236, 199_812),
        };
        var header = new byte[size];
        int At(int until25, int from26) => Revision < 26 ? until25 : from26;
        void Put<T>(int offset, params ReadOnlySpan<T> values)
            where T : struct => MemoryMarshal.AsBytes(values).CopyTo(header.AsSpan(offset));

        Put(0, Revision);
        Put(At(16, 92), "03/05/124\010:11\0\0\0GE_MED_NMR"u8);
        Put<short>(At(64, 140), 1, 1, 1, Echoes, Excitations, (short)Frames.Length, 0, 0, Fids.Points, (short)ValueBytes);
        Put<short>(At(102, 178), Fids.Points, (short)(Frames.Length + 1));
        Put<short>(At(200, 264), 0, (short)(Coils - 1));
        Put(At(232, 296), Averages);
        Put(At(292, 356), WaterFrames);
        Put(At(368, 432), (float)(1 / Fids.DwellS));
        Put<short>(At(374, 438), Matrix, Matrix, 1);
        Put(At(424, 488), (uint)Math.Round(Fids.MHz * 1e7));
        Put(At(1468, 4), size);
        Put(At(1496, 32), exam, series, image);
        Put(field, FieldGauss);
        Put(name, "Doe^Jo"u8);
        Put(description, "Left thalamus"u8);
        Put(user0 + 32, 20f, 20, 20, -1.5f, 2.5f, 3);
        Put(tr, 2_000_000, 0, 30_000);
        Put<byte>(psd, Encoding.ASCII.GetBytes(Sequence));
        var values =
            Enumerable.Range(0, Coils).SelectMany(coil => Frames.Prepend(Fids.Zeros()).SelectMany(row => Stored(row, coil)));
        return [.. header, .. values.SelectMany(value => BitConverter.GetBytes((int)value).Take(ValueBytes))];
    }
}
