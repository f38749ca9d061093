using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Formats.Ge;

/// <summary>The fields of a P-file's header that spectroscopy needs, whatever its revision.</summary>
internal sealed class PFileHeader
{
    private const int ReceiverBoards = 4;
    private const int NameBytes = 65;

    // Protons resonate at 4258 Hz a gauss and fluorine, the next, at 4005. A magnet's nominal field is within 2 % of its true
    // one.
    private const double LeastProtonHzPerGauss = 4100;

    private readonly byte[] _bytes;
    private readonly PFileLayout _layout;

    /// <param name="bytes">The start of the file, with all of the header unless the file is cut short.</param>
    /// <param name="layout">That of its revision.</param>
    public PFileHeader(byte[] bytes, PFileLayout layout) => (_bytes, _layout) = (bytes, layout);

    public long DataStart => Int32(Raw.DataStart);

    /// <summary>Research sequences are named by their path.</summary>
    public string SequenceName => Text(Image(_layout.Image.SequenceName), 33) ?? "";

    public int Points => UInt16(Raw.Points);

    public int ValueBytes => UInt16(Raw.ValueBytes);

    /// <summary>FIDs for each coil.</summary>
    public int Frames => UInt16(Raw.Frames);

    /// <summary>The frames and the empty baseline that precedes them.</summary>
    public int Rows => UInt16(Raw.Rows);

    /// <summary>The length of the phase cycle, which the receiver may have added up into each frame.</summary>
    public int Excitations => UInt16(Raw.Excitations);

    public bool IsOneBlock => UInt16(Raw.Passes) <= 1 && UInt16(Raw.Slices) <= 1 && UInt16(Raw.Echoes) <= 1;

    public long Voxels => Enumerable.Range(0, 3).Aggregate(1L, (all, axis) => all * Math.Max(1, UInt16(Raw.Matrix + (2 * axis))));

    /// <summary>Excitations with water suppressed.</summary>
    public double Averages => Single(Raw.UserValues + (4 * 4));

    public double WaterFrames => Single(Raw.UserValues + (4 * 19));

    public double DwellS => 1 / (Single(Raw.SpectralWidth) is > 0 and var widthHz ? widthHz : Single(Raw.UserValues));

    public int Coils => Math.Max(1, Enumerable.Range(0, ReceiverBoards)
        .Select(board => (First: UInt16(Raw.Receivers + (4 * board)), Last: UInt16(Raw.Receivers + (4 * board) + 2)))
        .Sum(range => range == (0, 0) ? 0 : range.Last - range.First + 1));

    /// <summary>GE counts towards the right and the front.</summary>
    public Vector3? PositionMm => ExportedFid.Position(0 - ImageValue(11), 0 - ImageValue(12), ImageValue(13));

    /// <summary>To the minute.</summary>
    public double? ClockS => HeaderTime.Seconds($"{Text(Raw.Time, 8)}:00");

    /// <summary>Written as month/day/years since 1900.</summary>
    public DateOnly? Date => Text(Raw.Date, 10)?.Split('/') is [var month, var day, var years]
        && ushort.TryParse(years, CultureInfo.InvariantCulture, out var since1900)
            ? HeaderTime.Date($"{1900 + since1900}{month}{day}")
            : null;

    private PFileLayout.RawSection Raw => _layout.Raw;

    /// <param name="scheme">The localisation's usual name, which GE's own does not hold.</param>
    public SessionHeader Describe(string scheme)
    {
        var frequencyHz = (uint)Int32(Raw.Frequency) / 10.0;
        var exam = _layout.Exam;
        if (Int32(Exam(exam.FieldGauss)) is >= 2000 and <= 120_000 and var gauss && frequencyHz < LeastProtonHzPerGauss * gauss)
        {
            throw new InputException(
                $"The nucleus resonates at {frequencyHz / 1e6:F1} MHz in {gauss / 1e4} T, and temperature needs 1H. "
                + "Give a proton spectroscopy scan.");
        }

        var scan = ExportedScan.Describe(
            frequencyHz / 1e6,
            Int32(Image(_layout.Image.RepetitionTime)) / 1000.0,
            Int32(Image(_layout.Image.EchoTime)) / 1000.0,
            ImageValue(8) * ImageValue(9) * ImageValue(10) / 1000,
            scheme);
        var study = Bytes(Exam(exam.StudyUid), 32);
        return new SessionHeader(scan)
        {
            ProtocolName = Text((long)Int32(Raw.SeriesStart) + exam.SeriesDescription, NameBytes),
            StudyKey = study.ContainsAnyExcept((byte)0) ? IdentityKeys.Digest(Convert.ToHexString(study)) : null,
        }.WithPatient(
            Text(Exam(exam.PatientId), NameBytes), Text(Exam(exam.PatientName), NameBytes), Text(Exam(exam.BirthDate), 9));
    }

    private long Exam(int field) => (long)Int32(Raw.ExamStart) + field;

    private long Image(int field) => (long)Int32(Raw.ImageStart) + field;

    private double ImageValue(int index) => Single(Image(_layout.Image.UserValues + (4 * index)));

    private int UInt16(long at) => BinaryPrimitives.ReadUInt16LittleEndian(Bytes(at, sizeof(ushort)));

    private int Int32(long at) => BinaryPrimitives.ReadInt32LittleEndian(Bytes(at, sizeof(int)));

    private double Single(long at) => BinaryPrimitives.ReadSingleLittleEndian(Bytes(at, sizeof(float)));

    private string? Text(long at, int most)
    {
        var field = Bytes(at, most);
        var text = TextDecoding.Decode(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field).Trim();
        return text.Length > 0 ? text : null;
    }

    private ReadOnlySpan<byte> Bytes(long at, int count) => at >= 0 && at + count <= _bytes.Length
        ? _bytes.AsSpan((int)at, count)
        : throw WholeFile.Truncated("its P-file header points past its end");
}
