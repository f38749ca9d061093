using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Every reason for which a scan gives no temperature: its code, its cause and its remedy.</summary>
internal static class Refusals
{
    public static Notice NoSinglets { get; } = new(
        "no-singlets",
        "No NAA, Cr or Cho singlet stands above the noise. Check the voxel and the shim, or acquire more transients.");

    public static Notice UnidentifiedPeaks { get; } = new(
        "unidentified-peaks",
        "There are peaks, but no two narrow ones with the spacing of NAA, Cr and Cho. "
        + "Use a brain spectrum that is not metabolite-nulled; if it has just one singlet, name it in the setting loneSinglet.");

    public static Notice UnrelatedReference { get; } = new(
        "unrelated-reference",
        "Processing has shifted the scan or its water reference, so their distance is the software's constant and not the "
        + "temperature, and the reference shows no singlets of its own. Give the unprocessed exports.");

    public static Notice Unsupported(int accepted, int transients) => new(
        "unsupported",
        $"Only {accepted} of {transients} transients gave a temperature, which may be chance. "
        + "Check that this is a brain spectrum, and the voxel and the shim.");

    public static Notice Uncalibrated(Calibration calibration) => new(
        "uncalibrated",
        $"The calibration {calibration.Name} has no line for the singlets that are present. "
        + "Choose one that covers them, such as zhu2008.");

    public static Notice NoWater(InputWords words) => new(
        "no-water",
        "The singlets are there, but water is suppressed and no usable water reference came with them. "
        + $"Give the unsuppressed scan {words.AsWaterReference}.");

    public static Notice AllRejected(string commonestReason) =>
        new("all-rejected", $"Every transient was rejected ({commonestReason}). Mend that and scan again.");

    public static Notice NoTransients(InputWords words) => new(
        "no-transients",
        $"There is no metabolite transient. Give the metabolite scan as the input, and a water scan {words.AsWaterReference}.");

    public static Notice OnlyResidualWater { get; } = new(
        "only-residual-water",
        "Water is suppressed, and NAA, Cr and Cho cannot be identified beside what is left of it. "
        + "Use a brain spectrum that is not metabolite-nulled; if it has just one singlet, name it in the setting loneSinglet.");

    public static Notice OnlyWater(InputWords words) => new(
        "only-water",
        "There is strong water, but NAA, Cr and Cho cannot be identified beside it. "
        + $"If this is the water reference, give it {words.AsWaterReference} beside the metabolite scan; "
        + "if the spectrum has just one singlet, name it in the setting loneSinglet. "
        + $"For tissue without singlets, give its starting temperature with {words.Baseline}.");
}
