using System.Buffers.Binary;
using ThermoMonitor.Acquisition.Dicom;
using ThermoMonitor.Acquisition.Exports;
using ThermoMonitor.Acquisition.Nifti;
using ThermoMonitor.Acquisition.Philips;
using ThermoMonitor.Acquisition.Siemens;
using ThermoMonitor.Acquisition.Tables;

namespace ThermoMonitor.Acquisition.Recordings;

/// <summary>The formats that are read.</summary>
internal enum FileFormat
{
    MrdStream,
    MrdHdf5,
    Nifti,
    Dicom,
    Rda,
    Spar,
    Sdat,
}

/// <summary>Tells a file's format from its content, since DICOM often has no extension and .mrd means two things.</summary>
internal static class FileFormats
{
    private const int BytesExamined = 8 << 10;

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

        // SDAT is bare numbers, which may look like the start of anything; only a long signature outweighs its name.
        return BySignature(start)
            ?? (extension == ".SDAT" ? FileFormat.Sdat : (FileFormat?)null)
            ?? ByFirstBytes(start)
            ?? (extension == ".SPAR" ? FileFormat.Spar : throw Unknown(path, extension, start));
    }

    public static bool IsStreamed(this FileFormat format) => format is FileFormat.MrdStream or FileFormat.MrdHdf5;

    public static ExportedScan ReadExport(this FileFormat format, string path) => format switch
    {
        FileFormat.Nifti => NiftiReader.Read(path),
        FileFormat.Dicom => DicomReader.Read(path),
        FileFormat.Rda => RdaReader.Read(path),
        FileFormat.Spar => SdatReader.ReadFromSpar(path),
        FileFormat.Sdat => SdatReader.ReadFromSdat(path),
        _ => throw new ArgumentOutOfRangeException(nameof(format), format, "MRD is streamed, not exported."),
    };

    /// <summary>True for the files and the folder of a Bruker scan.</summary>
    public static bool IsBruker(string folder) =>
        File.Exists(Path.Combine(folder, "acqp")) || File.Exists(Path.Combine(folder, "acqus"));

    public static InputException Convertible(string format, string command) =>
        new($"This is {format}, which is not read directly. Convert it to NIfTI-MRS with: spec2nii {command}");

    private static FileFormat? BySignature(ReadOnlySpan<byte> start) => start switch
    {
        _ when DicomDataset.HasPreamble(start) => FileFormat.Dicom,
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => FileFormat.MrdHdf5,
        _ when start[..Math.Min(start.Length, 64)].IndexOf(">>> Begin of header"u8) >= 0 => FileFormat.Rda,
        _ => null,
    };

    private static FileFormat? ByFirstBytes(ReadOnlySpan<byte> start) => start switch
    {
        [0x1F, 0x8B, ..] => FileFormat.Nifti,
        _ when IsTwix(start) => null,
        _ when NiftiHeader.SizeOf(start) is not null => FileFormat.Nifti,

        // DICOM without its preamble opens with group 2 or 8.
        [2, 0, 0 or 1, 0, (byte)'U' or (byte)'O', (byte)'L' or (byte)'B', ..] or [8, 0, _, 0, ..] => FileFormat.Dicom,
        [1, 0, ..] or [2 or 3 or 5, 0, _, _, _, 0, ..] => FileFormat.MrdStream,
        _ when TextDecoding.Decode(start) is var text
            && text.Contains("synthesizer_frequency", StringComparison.OrdinalIgnoreCase) =>
            FileFormat.Spar,
        _ => null,
    };

    // VB opens with a header length and its first buffer's name; VD and later with zero and a table of measurements.
    private static bool IsTwix(ReadOnlySpan<byte> start) => start.Length >= 32
        && (start[8..].StartsWith("Config\0"u8)
            || (BinaryPrimitives.ReadUInt32LittleEndian(start) == 0
                && BinaryPrimitives.ReadUInt32LittleEndian(start[4..]) is >= 1 and <= 64));

    private static InputException Unknown(string path, string extension, ReadOnlySpan<byte> start)
    {
        var quoted = $"\"{path}\"";
        var name = Path.GetFileName(path).ToUpperInvariant();
        return extension switch
        {
            _ when IsTwix(start) || (extension == ".DAT" && start.Contains((byte)0)) =>
                Convertible("Siemens Twix raw data", $"twix -e image {quoted}"),
            _ when extension == ".7" || start.IndexOf("GE_MED_NMR"u8) >= 0 => Convertible("a GE P-file", $"ge {quoted}"),
            _ when name is "FID" or "SER" or "2DSEQ" or "RAWDATA.JOB0" || start.StartsWith("##TITLE="u8) =>
                Convertible("Bruker data", $"bruker -m {(name == "2DSEQ" ? "2DSEQ" : "FID")} {quoted}"),
            ".DATA" or ".LIST" => Convertible("Philips data/list raw data", "philips_dl FILE.data FILE.list FILE.SPAR"),
            _ when start.StartsWith("PK\u0003\u0004"u8) =>
                new("This is a zip archive. Unpack it, and give the file or folder in it."),
            _ => new("The format is not recognised, or the start of the file is damaged. Give NIfTI-MRS, Philips SDAT/SPAR, "
                + "Siemens RDA, spectroscopy DICOM or MRD; spec2nii converts most others."),
        };
    }
}
