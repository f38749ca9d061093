using System.Buffers.Binary;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;

namespace ThermoMonitor.Acquisition.Formats.Twix;

internal sealed class TwixFormat : StreamedFormat
{
    // VB opens with a header's length and its first buffer's name; VD and later with zero and a table of measurements.
    public override Recognition Recognise(ReadOnlySpan<byte> start, string extension) => start switch
    {
        { Length: < 32 } => Recognition.None,
        _ when start[8..].StartsWith("Config\0"u8) => Recognition.Signature,
        [0, 0, 0, 0, ..] when BinaryPrimitives.ReadUInt32LittleEndian(start[4..]) is >= 1 and <= TwixFile.MostMeasurements =>
            Recognition.FirstBytes,
        _ => Recognition.None,
    };

    public override Recording Open(string path, NoteList notes) => TwixReader.Open(path, notes);

    public override bool IsFinished(string path)
    {
        using var file = new TwixFile(path);
        return file.Scans(file.Measurements[^1]).Any(scan => scan.Has(ScanFlags.End));
    }
}
