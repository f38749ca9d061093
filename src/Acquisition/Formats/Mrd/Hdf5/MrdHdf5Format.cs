using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;

namespace ThermoMonitor.Acquisition.Formats.Mrd.Hdf5;

internal sealed class MrdHdf5Format : StreamedFormat
{
    public override Recognition Recognise(ReadOnlySpan<byte> start, string extension) =>
        start is [0x89, (byte)'H', (byte)'D', (byte)'F', ..] ? Recognition.Signature : Recognition.None;

    public override Recording Open(string path, NoteList notes) => Hdf5Reader.Open(path, notes);
}
