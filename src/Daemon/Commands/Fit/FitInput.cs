using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Formats.LcModel;
using ThermoMonitor.Acquisition.Opening;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Commands.Fit;

/// <summary>Opens what <c>fit</c> is given: any recording, or LCModel's files, whose gaps the plan fills.</summary>
internal static class FitInput
{
    public static Recording Open(string path, string? waterPath, FitPlan plan)
    {
        if (!IsRaw(path) && !IsRaw(waterPath))
        {
            return RecordingReader.Open(path, waterPath);
        }

        var ofBasis = new RawParameters(plan.Basis?.FrequencyMHz, plan.Basis?.DwellS);
        var scan = IsRaw(path) ? OpenRaw(path, plan.Given, ofBasis) : RecordingReader.OpenAlone(path);
        if (waterPath is null)
        {
            return scan;
        }

        using var first = scan.Readouts.FirstOrDefault();
        var water = IsRaw(waterPath)
            ? OpenRaw(waterPath, plan.Given, new(scan.Header.Scan.FrequencyMHz, first?.DwellS))
            : RecordingReader.OpenAlone(waterPath);
        var references = water.Readouts.Select(readout =>
        {
            readout.Kind = readout.Kind == ReadoutKind.Transient ? ReadoutKind.WaterReference : readout.Kind;
            return readout;
        });
        return new Recording(scan.Header, references.Concat(scan.Readouts)) { NoteList = scan.NoteList };
    }

    /// <summary>Pairs each .RAW file with the .H2O file of its name, if that is among them too.</summary>
    public static List<(string Input, string? Water)> Pair(IReadOnlyList<string> inputs)
    {
        static bool IsWater(string path) => path.EndsWith(".H2O", StringComparison.OrdinalIgnoreCase);
        static string Stem(string path) => Path.ChangeExtension(path, null);

        var waters = inputs.Where(IsWater).ToLookup(Stem);
        var scans = inputs.Where(path => !IsWater(path)).Select(Stem).ToHashSet();
        return
        [
            .. inputs.Where(path => !IsWater(path) || !scans.Contains(Stem(path)))
                .Select(path => (path, IsWater(path) ? null : waters[Stem(path)].FirstOrDefault())),
        ];
    }

    public static bool IsRaw(string? path) =>
        File.Exists(path) && FileErrors.Naming(path, () => FileFormats.Of(path)) is RawFormat;

    private static Recording OpenRaw(string path, RawParameters given, RawParameters fallback) => FileErrors.Naming(path, () =>
    {
        var file = RawFile.Read(path);
        var known = given.Or(file.Stated);
        var (scan, notes) = (file.ToScan(known.Or(fallback)), new NoteList());
        string?[] assumed =
        [
            known.FrequencyMHz is null ? $"field ({fallback.FrequencyMHz:F2} MHz; --frequency-mhz)" : null,
            known.DwellS is null ? $"spectral width ({1 / fallback.DwellS:F0} Hz; --spectral-width-hz)" : null,
        ];
        if (assumed.OfType<string>().ToList() is [_, ..] lacking)
        {
            notes.Add(
                new("parameters-from-basis", $"The file lacks its {string.Join(" and ", lacking)}, so the basis's is used."));
        }

        var fids = ZeroPadding.Remove(scan.Fids, []);
        return new Recording(scan.Header, fids.Select(fid => fid.ToReadout(0))) { NoteList = notes };
    });
}
