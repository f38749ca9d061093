using ThermoMonitor.Acquisition.Core;

namespace ThermoMonitor.Acquisition.Opening;

/// <summary>Knows the formats that are not read, so that the refusal can say how to convert them.</summary>
internal static class UnreadFormats
{
    /// <summary>True for the files and the folder of a Bruker scan.</summary>
    public static bool IsBruker(string folder) =>
        File.Exists(Path.Combine(folder, "acqp")) || File.Exists(Path.Combine(folder, "acqus"));

    public static InputException Convertible(string format, string command) => Unsupported.Convertible(format, command);

    public static InputException Unknown(string path, string extension, ReadOnlySpan<byte> start)
    {
        var quoted = $"\"{path}\"";
        var name = Path.GetFileName(path).ToUpperInvariant();
        return extension switch
        {
            ".DAT" when start.Contains((byte)0) =>
                Convertible("perhaps Siemens twix raw data of an unknown version", $"twix -e image {quoted}"),
            _ when name is "FID" or "SER" or "2DSEQ" or "RAWDATA.JOB0" || start.StartsWith("##TITLE="u8) =>
                Convertible("Bruker data", $"bruker -m {(name == "2DSEQ" ? "2DSEQ" : "FID")} {quoted}"),
            ".DATA" or ".LIST" => Convertible("Philips data/list raw data", "philips_dl FILE.data FILE.list FILE.SPAR"),
            _ when start.StartsWith("PK\u0003\u0004"u8) =>
                new("This is a zip archive. Unpack it, and give the file or folder in it."),
            _ => new("The format is not recognised, or the start of the file is damaged. Give NIfTI-MRS, Philips SDAT/SPAR, "
                + "Siemens RDA or twix, a GE P-file, spectroscopy DICOM or MRD; spec2nii converts most others."),
        };
    }
}
