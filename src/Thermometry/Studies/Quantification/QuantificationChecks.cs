using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>Where Helms's method holds, and every warning about a voxel that it has quantified.</summary>
internal static class QuantificationChecks
{
    /// <summary>Outside these the signal is too steep a function of the flip angle to be corrected for it.</summary>
    public const double LeastFlipAngleDeg = 45, MostFlipAngleDeg = 145;

    /// <summary>What a region is taken to be at, unless the exam says.</summary>
    public const double BodyTemperatureC = 37;

    // Generous bounds on any tissue: beyond them a volume or a scale is wrong.
    private const double MostCsfPercent = 80, LeastWaterPercent = 20, MostWaterPercent = 130;

    // By this echo time macromolecules and multiplets have mostly decayed.
    private const double CleanEchoTimeMs = 60;

    public static bool HoldsAt(double? flipAngleDeg) => flipAngleDeg is null or (>= LeastFlipAngleDeg and <= MostFlipAngleDeg);

    public static bool IsNoTissue(double waterPercent, double csfPercent) =>
        csfPercent > MostCsfPercent || waterPercent is < LeastWaterPercent or > MostWaterPercent;

    public static Notice NoExternalPhantom(string voxel) => new(
        "no-external-phantom", $"'{voxel}' has no external phantom, so this is Method 2: blind to changes of the hardware.");

    public static Notice WaterStandard { get; } = new(
        "water-standard",
        "The calibration phantom gives no metabolite of known concentration, so its water is the standard, and concentrations "
        + "are low by their decay during TE.");

    /// <summary>Doubts about any voxel's gain series.</summary>
    public static IEnumerable<Notice> OfGains(string voxel, SensitivityCorrection correction)
    {
        if (correction.ScanGain is null)
        {
            yield return new(
                "gain-unknown", $"{voxel}: The scan's gain is unknown, so its flip angle is taken as 90°. Give its 'gain'.");
        }

        foreach (var point in correction.Gain.Series.Where(point => !point.Used))
        {
            yield return new("gain-point-left-out", $"{voxel}: The gain series' point at {point.Gain:F0} was left out.");
        }
    }

    /// <summary>Doubts about a region's result, given its spectrum's scan and the calibration phantom's, if any.</summary>
    public static IEnumerable<Notice> OfRegion(
        string region, double waterPercent, IReadOnlyList<string> unquantified, ScanInfo? scan, ScanInfo? standard,
        bool bySinglets)
    {
        if (waterPercent > 100)
        {
            yield return new(
                "water-over-100", $"{region}: The water content is over 100 %, so its sensitivity correction is wrong.");
        }

        if (scan is null)
        {
            yield break;
        }

        if (unquantified.Count > 0)
        {
            yield return new(
                "no-concentration",
                $"{region}: No concentration of {string.Join(", ", unquantified)}: each needs its signal here and in the "
                + "calibration phantom's spectrum, and the phantom's 'concentrationsMM'.");
        }

        if (standard is not null && (scan.EchoTimeMs, scan.RepetitionTimeS) != (standard.EchoTimeMs, standard.RepetitionTimeS))
        {
            yield return new(
                "timing-differs",
                $"{region}: Its TE or TR differs from the calibration phantom's, and relaxation is not corrected.");
        }

        if (bySinglets && scan.EchoTimeMs < CleanEchoTimeMs)
        {
            yield return new(
                "short-echo-time", $"{region}: At this short TE the singlets include some macromolecule and multiplet signal.");
        }
    }
}
