using System.Buffers.Binary;

namespace ThermoMonitor.Acquisition.Opening;

/// <summary>Knows the formats that are not read, so that the refusal can say how to convert them.</summary>
internal static class UnreadFormats
{
    /// <summary>True for the files and the folder of a Bruker scan.</summary>
    public static bool IsBruker(string folder) =>
        File.Exists(Path.Combine(folder, "acqp")) || File.Exists(Path.Combine(folder, "acqus"));

    public static InputException Convertible(string format, string command) =>
        new($"This is {format}, which is not read directly. Convert it to NIfTI-MRS with: spec2nii {command}");

    // VB opens with a header length and its first buffer's name; VD and later with zero and a table of measurements.
    public static bool IsTwix(ReadOnlySpan<byte> start) => start.Length >= 32
        && (start[8..].StartsWith("Config\0"u8)
            || (BinaryPrimitives.ReadUInt32LittleEndian(start) == 0
                && BinaryPrimitives.ReadUInt32LittleEndian(start[4..]) is >= 1 and <= 64));

    public static InputException Unknown(string path, string extension, ReadOnlySpan<byte> start)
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
