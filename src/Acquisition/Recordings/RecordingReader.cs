using ThermoMonitor.Acquisition.Exports;
using ThermoMonitor.Acquisition.Hdf5;
using ThermoMonitor.Acquisition.Mrd;
using ThermoMonitor.Acquisition.Recordings;
using ThermoMonitor.Acquisition.WaterReferences;

namespace ThermoMonitor.Acquisition;

/// <summary>Opens a recording in any of the formats that scanners export.</summary>
public static class RecordingReader
{
    /// <summary>
    /// Opens MRD (a stream file or HDF5), NIfTI-MRS, Philips SDAT/SPAR, Siemens RDA, spectroscopy DICOM, or a folder with one
    /// file for each transient. The format is told from the content.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="waterPath">Its water reference; by default one is looked for where Philips and BIDS put it.</param>
    /// <exception cref="InputException">
    /// Either cannot be read, or they do not belong together. Enumeration may throw it too.
    /// </exception>
    public static Recording Open(string path, string? waterPath = null)
    {
        var notes = new NoteList();
        var scan = OpenOne(path, notes, findWater: waterPath is null);
        if (waterPath is not null)
        {
            var water = OpenAlone(waterPath);
            return Blame.On($"{waterPath} (the water reference)", () => Attach(scan, water, waterPath, notes));
        }

        return Blame.On(path, () => File.Exists(path) ? WaterConventions.Candidates(path).ToList() : [])
            .Select(candidate => TryAttach(scan, () => OpenAlone(candidate), candidate, notes))
            .FirstOrDefault(paired => paired is not null) ?? scan;
    }

    /// <summary>Opens a recording without looking for a water reference outside it.</summary>
    internal static Recording OpenAlone(string path) => OpenOne(path, [], findWater: false);

    /// <summary>
    /// Every FID in the order in which it was taken: in a calibration series, the strong ones are not references.
    /// </summary>
    internal static Recording OpenAsStored(string path) => Blame.On(path, () =>
    {
        var scan = Directory.Exists(path) ? FolderReader.ReadLargestScan(path)
            : File.Exists(path) && FileFormats.Of(path) is var format && !format.IsStreamed() ? format.ReadExport(path)
            : null;
        return scan is null
            ? OpenAlone(path)
            : new Recording(scan.Header, ZeroPadding.Remove(scan.Fids, []).Select(fid => fid.ToReadout(0)));
    });

    /// <summary>For a reference that the user did not name: if it does not fit, that is a note and not an error.</summary>
    internal static Recording? TryAttach(Recording scan, Func<Recording> openWater, string name, NoteList notes)
    {
        try
        {
            return Attach(scan, openWater(), name, notes);
        }
        catch (InputException error)
        {
            notes.Add($"{name} was not used as the water reference. {error.Message}");
            return null;
        }
    }

    private static Recording Attach(Recording scan, Recording water, string name, NoteList notes)
    {
        var doubts = new List<string>();
        var paired = WaterPairing.Attach(scan, water, doubts);
        notes.AddRange([$"Water reference: {name}.", .. doubts]);
        notes.AddRange(water.Notes.Where(note => note != MrdFile.AssumedTimesNote && !notes.Contains(note))
            .Select(note => $"In the water reference: {note}").ToList());
        return paired;
    }

    private static Recording OpenOne(string path, NoteList notes, bool findWater) => Blame.On(path, () =>
    {
        if (Directory.Exists(path))
        {
            return FolderReader.Open(path, notes, findWater);
        }

        var format = File.Exists(path)
            ? FileFormats.Of(path)
            : throw new InputException("No such file or folder. Check the path.");
        if (!format.IsStreamed())
        {
            return ExportedRecording.From(format.ReadExport(path), notes);
        }

        var stream = format == FileFormat.MrdStream ? MrdFile.Open(path, notes) : Hdf5Reader.Open(path, notes);
        return new Recording(stream.Header, Blame.OnEach(path, stream.Readouts)) { Notes = notes };
    });
}
