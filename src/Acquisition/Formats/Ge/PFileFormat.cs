using ThermoMonitor.Acquisition.Core.Exports;

namespace ThermoMonitor.Acquisition.Formats.Ge;

internal sealed class PFileFormat : WholeFileFormat
{
    // GE's logo lies in the first lines of every revision. Research sequences may leave it at its second value.
    private const int LogoWithinBytes = 128;

    public override Recognition Recognise(ReadOnlySpan<byte> start, string extension)
    {
        var head = start[..Math.Min(start.Length, LogoWithinBytes)];
        if (head.IndexOf("GE_MED_NMR"u8) >= 0 || head.IndexOf("INVALIDNMR"u8) >= 0)
        {
            return Recognition.Signature;
        }

        return extension == ".7" ? Recognition.Name : Recognition.None;
    }

    public override ExportedScan Read(string path) => PFileReader.Read(path);
}
