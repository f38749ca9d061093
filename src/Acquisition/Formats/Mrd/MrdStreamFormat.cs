using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

internal sealed class MrdStreamFormat : StreamedFormat
{
    public override Recognition Recognise(ReadOnlySpan<byte> start, string extension) =>
        start is [1, 0, ..] or [2 or 3 or 5, 0, _, _, _, 0, ..] ? Recognition.FirstBytes : Recognition.None;

    public override Recording Open(string path, NoteList notes) => MrdFile.Open(path, notes);

    public override bool IsFinished(string path) => MrdFile.EndsWithClose(path);
}
