using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Opening;

/// <summary>Removes the zeros that consoles write for what they never measured.</summary>
internal static class ZeroPadding
{
    private const int FewestPointsTrimmed = 8;

    /// <summary>Empty FIDs among the transients stay, so that the engine reports each as rejected.</summary>
    public static List<ExportedFid> Remove(IReadOnlyList<ExportedFid> all, List<Notice> notes)
    {
        var fids = all.ToList();
        var measured = fids.FindLastIndex(fid => !fid.IsZero) + 1;
        if (measured == 0)
        {
            notes.Add(new("all-zero", "Every sample in the file is zero."));
            return fids;
        }

        if (measured < fids.Count)
        {
            notes.Add(new(
                "stopped-early",
                $"The last {fids.Count - measured} of {fids.Count} transients are all zeros, as when a scan is stopped "
                + "early, and were left out."));
            fids.RemoveRange(measured, fids.Count - measured);
        }

        fids.RemoveAll(fid => fid.Kind != ReadoutKind.Transient && fid.IsZero);

        // Zero filling would pass for a FID without noise. FIDs of whole numbers may end in a few zeros by chance.
        var points = fids.Max(fid => fid.Coils.Max(coil => (coil.AsSpan().LastIndexOfAnyExcept(0f) / 2) + 1));
        if (fids[0].Points - points < FewestPointsTrimmed || points < fids[0].Points / 16)
        {
            return fids;
        }

        notes.Add(new(
            "zero-padded",
            $"The FIDs are padded with zeros from {points} to {fids[0].Points} points; the padding was left out."));
        return fids.ConvertAll(fid => fid with { Points = points });
    }
}
