using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Acquisition.Opening;

namespace ThermoMonitor.Acquisition;

/// <summary>Opens a recording in any of the formats that scanners export.</summary>
public static class RecordingReader
{
    /// <summary>
    /// Opens MRD (a stream file or HDF5), NIfTI-MRS, Philips SDAT/SPAR, Siemens RDA or twix, a GE P-file, spectroscopy DICOM,
    /// or a folder with one file for each transient. The format is told from the content.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="waterPath">Its water reference; by default one is looked for where Philips, BIDS and spec2nii put it.</param>
    /// <exception cref="InputException">
    /// Either cannot be read, or they do not belong together. Enumeration may throw it too.
    /// </exception>
    public static Recording Open(string path, string? waterPath = null)
    {
        var scan = OpenOne(path, [], findWater: waterPath is null);
        if (waterPath is not null)
        {
            var water = OpenAlone(waterPath);
            return FileErrors.Naming($"{waterPath} (the water reference)", () => WaterPairing.Attach(scan, water, waterPath));
        }

        return FileErrors.Naming(path, () => File.Exists(path) ? WaterConventions.Candidates(path).ToList() : [])
            .Select(candidate => WaterPairing.TryAttach(scan, () => OpenAlone(candidate), candidate))
            .FirstOrDefault(paired => paired is not null) ?? scan;
    }

    /// <summary>Opens a recording without looking for a water reference outside it.</summary>
    internal static Recording OpenAlone(string path) => OpenOne(path, [], findWater: false);

    /// <summary>
    /// Every FID in the order in which it was taken: in a calibration series, the strong ones are not references.
    /// </summary>
    internal static Recording OpenAsStored(string path) => FileErrors.Naming(path, () =>
    {
        var scan = Directory.Exists(path) ? FolderReader.ReadLargestScan(path)
            : File.Exists(path) && FileFormats.Of(path) is WholeFileFormat format ? format.Read(path)
            : null;
        return scan is null
            ? OpenAlone(path)
            : new Recording(scan.Header, ZeroPadding.Remove(scan.Fids, []).Select(fid => fid.ToReadout(0)));
    });

    private static Recording OpenOne(string path, NoteList notes, bool findWater) => FileErrors.Naming(path, () =>
    {
        if (Directory.Exists(path))
        {
            return FolderReader.Open(path, notes, findWater);
        }

        var format = File.Exists(path)
            ? FileFormats.Of(path)
            : throw new InputException("No such file or folder. Check the path.");
        if (format is WholeFileFormat export)
        {
            return ExportedRecording.From(export.Read(path), notes);
        }

        var stream = ((StreamedFormat)format).Open(path, notes);
        notes.AddRange(LegacyText.Doubts(stream.Header));
        return new Recording(stream.Header, FileErrors.NamingEach(path, stream.Readouts)) { NoteList = notes };
    });
}
