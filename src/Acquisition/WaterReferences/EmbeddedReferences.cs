using ThermoMonitor.Acquisition.Exports;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.WaterReferences;

/// <summary>Finds unsuppressed FIDs among suppressed ones, in formats that have no way to mark them.</summary>
internal static class EmbeddedReferences
{
    private const double LeastContrast = 4;

    public static List<ExportedFid> Flag(List<ExportedFid> fids, double frequencyMHz)
    {
        if (fids.Count < 2 || fids.Exists(fid => fid.Kind == ReadoutKind.WaterReference)
            || fids.DistinctBy(fid => fid.EchoTimeMs).Count() > 1)
        {
            return fids;
        }

        // Energy is cheap, and rules out nearly every FID before any transform.
        var ranked = fids.Where(fid => fid.Kind == ReadoutKind.Transient)
            .Select(fid => (Fid: fid, Energy: fid.Coils.Sum(coil => SignalLevels.Energy(coil, fid.Points))))
            .Where(each => each.Energy > 0 && double.IsFinite(each.Energy)).OrderBy(each => each.Energy).ToList();
        if (ranked.Count < 2)
        {
            return fids;
        }

        // References are at most half of a scan, so the lower median is a metabolite transient.
        var typical = ranked[(ranked.Count - 1) / 2];
        var candidates = ranked.FindAll(each => each.Energy > LeastContrast * LeastContrast * typical.Energy);
        if (candidates.Count == 0 || SignalLevels.Of([typical.Fid], frequencyMHz) is var usual && usual.Water <= 0)
        {
            return fids;
        }

        var references = candidates.Select(each => each.Fid)
            .Where(fid => SignalLevels.Of([fid], frequencyMHz) is { HasWater: true } levels
                && levels.Water > (levels.IsUnsuppressed ? LeastContrast : 100) * usual.Water
                && levels.Water > 100 * Math.Min(levels.Singlets, usual.Singlets))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return fids.ConvertAll(fid => references.Contains(fid) ? fid with { Kind = ReadoutKind.WaterReference } : fid);
    }
}
