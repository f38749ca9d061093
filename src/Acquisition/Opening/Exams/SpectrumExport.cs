using System.Numerics;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Formats.Nifti;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Opening.Exams;

/// <summary>Writes one processed FID for other programs.</summary>
internal static class SpectrumExport
{
    /// <summary>Writes <c>.nii.gz</c> and <c>.RAW</c> after <paramref name="stem"/>.</summary>
    public static void Write(string stem, ScanInfo scan, double dwellS, Vector3? positionMm, IReadOnlyList<Complex> fid)
    {
        var stored = new ExportedFid(
            [[.. fid.SelectMany(sample => new[] { (float)sample.Real, (float)sample.Imaginary })]], dwellS)
        {
            PositionMm = positionMm,
        };
        var readouts = Enumerable.Repeat(stored, 1).Select(each => each.ToReadout(0));
        NiftiWriter.Write($"{stem}.nii.gz", new Recording(new SessionHeader(scan), readouts));
        WriteLcModel($"{stem}.RAW", scan, dwellS, fid);
    }

    // LCModel's sense is NIfTI-MRS's. VOLUME and TRAMP are 1 because the FID is scaled already.
    private static void WriteLcModel(string path, ScanInfo scan, double dwellS, IReadOnlyList<Complex> fid)
    {
        using var file = new StreamWriter(path) { NewLine = "\n" };
        string?[] header =
        [
            $"For the control file: NUNFIL={fid.Count}, DELTAT={dwellS:0.######E+00}",
            "$SEQPAR",
            scan.EchoTimeMs is { } echoMs ? $"ECHOT={echoMs:F2}" : null,
            $"HZPPPM={scan.FrequencyMHz:F6}",
            scan.Sequence is PulseSequence.Steam or PulseSequence.Press
                ? $"SEQ='{scan.Sequence.Value.ToString().ToUpperInvariant()}'"
                : null,
            "$END",
            "$NMID",
            "ID='thermomonitor'",
            "FMTDAT='(2E15.6)'",
            "VOLUME=1.0",
            "TRAMP=1.0",
            "$END",
        ];
        foreach (var line in header.OfType<string>())
        {
            file.WriteLine($" {line}");
        }

        foreach (var sample in fid)
        {
            file.WriteLine(FormattableString.Invariant($"{sample.Real,15:0.000000E+00}{sample.Imaginary,15:0.000000E+00}"));
        }
    }
}
