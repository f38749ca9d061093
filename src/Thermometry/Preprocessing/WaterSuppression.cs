using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>The one place that says whether water is suppressed, for the readers and the engine alike.</summary>
internal static class WaterSuppression
{
    /// <summary>
    /// Water over the tallest singlet. Unsuppressed water is 10³ to 10⁴ times; strong residuals are about a hundred.
    /// </summary>
    public const double UnsuppressedRatio = 400;

    /// <summary>Below this a residual is more distortion than line, and a reference is preferred to it.</summary>
    public const double ResidualRatio = 2;

    /// <summary>The least by which suppression lowers water.</summary>
    public const double LeastContrast = 4;

    // And by which it does so beyond doubt, whatever else the FID shows.
    private const double SureContrast = 100;

    // A poor shim or lipid can make true water look this weak beside the singlets.
    private const double WeakestRatio = 100;

    // How far a reference that looks so weak must stand above its scan's own water.
    private const double WeakReferenceContrast = 5;

    // Singlets under this many times the noise floor are hidden by it, and water need only tower over the noise.
    private const double HiddenSingletsOverFloor = 4;
    private const double OverHiddenSingletsRatio = 30;

    // Saturation and motion take less than this share of water from a reference's row; diffusion weighting takes nearly all.
    private const double LeastShareOfStrongest = 0.5;

    // Fat has lines where the singlets lie, a fifth as tall as its methylene. Water over those says nothing of suppression.
    private const double FatOverSinglets = 3;

    public static bool IsUnsuppressed(double waterOverSinglets) => waterOverSinglets >= UnsuppressedRatio;

    /// <summary>Before any fit: true if water towers over the singlets, or over noise that hides them.</summary>
    public static bool IsUnsuppressed(PeakHeights heights)
    {
        var ratio = heights.Water / heights.Singlets;
        var singletsAreHidden = heights.Singlets < HiddenSingletsOverFloor * heights.Floor;
        return heights.HasWater && (IsUnsuppressed(ratio) || (singletsAreHidden && ratio > OverHiddenSingletsRatio));
    }

    /// <summary>Whether a scan that the user gave as a reference can be one.</summary>
    public static bool CanBeReference(PeakHeights water, PeakHeights scan) => IsUnsuppressed(water)
        || (water.HasWater && water.Water > WeakReferenceContrast * scan.Water && water.Water > WeakestRatio * scan.Singlets);

    /// <summary>True if water is surely suppressed, and does not just look weak beside fat.</summary>
    public static bool IsResidual(PeakHeights heights) =>
        heights.HasWater && !IsUnsuppressed(heights) && heights.Lipid < FatOverSinglets * heights.Singlets;

    /// <summary>The FIDs that speak for a series whose amplitude may step by design. Of an even one, that is all.</summary>
    public static List<T> Strongest<T>(IReadOnlyList<T> fids, double frequencyMHz)
        where T : StoredFid
    {
        var waters = fids.Select(fid => PeakHeights.Of([fid], frequencyMHz, waterIsTallest: true).Water).ToList();
        var least = LeastShareOfStrongest * waters.Max();
        return [.. fids.Where((_, index) => !(waters[index] < least))];
    }

    /// <summary>True if one series repeats another's steps without its suppression, however weak its last rows are.</summary>
    public static bool IsReferenceRowForRow(IReadOnlyList<StoredFid> water, IReadOnlyList<StoredFid> scan, double frequencyMHz)
    {
        PeakHeights Of(StoredFid fid) => PeakHeights.Of([fid], frequencyMHz, waterIsTallest: true);

        return water.Count == scan.Count && water.Any(fid => IsUnsuppressed(Of(fid)))
            && 2 * water.Zip(scan).Count(row => Of(row.First).Water > LeastContrast * Of(row.Second).Water) > water.Count;
    }

    /// <summary>The unsuppressed FIDs among a scan's suppressed ones.</summary>
    public static IEnumerable<T> FindReferences<T>(IEnumerable<T> fids, double frequencyMHz)
        where T : StoredFid
    {
        // Energy is cheap, and rules out nearly every FID before any transform.
        var ranked = fids.Select(fid => (Fid: fid, Energy: fid.Coils.Sum(coil => PeakHeights.Energy(coil, fid.Points))))
            .Where(each => each.Energy > 0 && double.IsFinite(each.Energy)).OrderBy(each => each.Energy).ToList();
        if (ranked.Count < 2)
        {
            return [];
        }

        // References are at most half of a scan, so the lower median is a metabolite transient.
        var typical = ranked[(ranked.Count - 1) / 2];
        var candidates = ranked.FindAll(each => each.Energy > LeastContrast * LeastContrast * typical.Energy);
        if (candidates.Count == 0 || PeakHeights.Of([typical.Fid], frequencyMHz) is var usual && usual.Water <= 0)
        {
            return [];
        }

        return candidates.Select(each => each.Fid).Where(fid => PeakHeights.Of([fid], frequencyMHz) is { HasWater: true } heights
            && heights.Water > (IsUnsuppressed(heights) ? LeastContrast : SureContrast) * usual.Water
            && heights.Water > WeakestRatio * Math.Min(heights.Singlets, usual.Singlets));
    }
}
