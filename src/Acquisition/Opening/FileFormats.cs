using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Formats.Dicom;
using ThermoMonitor.Acquisition.Formats.Ge;
using ThermoMonitor.Acquisition.Formats.LcModel;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Formats.Mrd.Hdf5;
using ThermoMonitor.Acquisition.Formats.Nifti;
using ThermoMonitor.Acquisition.Formats.Rda;
using ThermoMonitor.Acquisition.Formats.Sdat;
using ThermoMonitor.Acquisition.Formats.Twix;

namespace ThermoMonitor.Acquisition.Opening;

/// <summary>The formats that are read.</summary>
internal static class FileFormats
{
    private const int BytesExamined = 8 << 10;

    // Between equally sure claims, the earlier wins.
    private static readonly FileFormat[] All =
    [
        new NiftiFormat(),
        new DicomFormat(),
        new MrdHdf5Format(),
        new MrdStreamFormat(),
        new RdaFormat(),
        new RawFormat(),
        new TwixFormat(),
        new PFileFormat(),
        new SdatFormat(), new SparFormat(),
    ];

    /// <exception cref="InputException">
    /// It is none that we read; the message names it if it is one that spec2nii converts.
    /// </exception>
    public static FileFormat Of(string path)
    {
        // The length also keeps us from waiting on a pipe or a device, which have none.
        if (new FileInfo(path) is var info && (info.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? info).Length == 0)
        {
            throw WholeFile.Truncated("it is empty");
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        var buffer = new byte[BytesExamined];
        var start = buffer.AsSpan(0, file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        var extension = Path.GetExtension(path).ToUpperInvariant();

        var (best, sureness) = (All[0], Recognition.None);
        foreach (var format in All)
        {
            var claim = format.Recognise(start, extension);
            (best, sureness) = claim > sureness ? (format, claim) : (best, sureness);
        }

        return sureness == Recognition.None ? throw UnreadFormats.Unknown(path, extension, start) : best;
    }

    /// <summary>True for a file that is read along with another: a SPAR beside its SDAT, or a NIfTI file's sidecar.</summary>
    public static bool IsCompanion(string path) => All.OfType<WholeFileFormat>().Any(format => format.IsCompanion(path));
}
