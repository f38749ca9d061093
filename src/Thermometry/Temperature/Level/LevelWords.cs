using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Temperature.Level;

/// <summary>What a level can rest on, and what would improve it: a code and the words for each.</summary>
internal static class LevelWords
{
    private const string Calibrate = "Only a site calibration would improve it.";
    private const string Better = "Unsuppressed transients, or references between the transients, would need no such assumption.";

    public static Notice SameFid { get; } =
        new("same-fid", $"Water and singlets are from the same FIDs, so no drift or correction can move the level. {Calibrate}");

    public static Notice Interleaved { get; } =
        new("interleaved", $"Each water reference is set against the transients on both sides of it. {Calibrate}");

    public static Notice LostSinglets { get; } = new(
        "last-known-field",
        "The singlets gave the level until they were lost; since then it rests on the field as last known. "
        + "A voxel that reaches into cooler tissue would keep them.");

    public static Notice Given { get; } = new(
        "given-baseline",
        "The level is the starting temperature that was given, and only the change is measured. "
        + "A probe value at the start would improve it.");

    public static Notice ResidualAlone(InputWords words) => new(
        "residual-alone",
        "The level rests on residual water alone, which suppression distorts. "
        + $"An unsuppressed scan of the voxel, given {words.AsWaterReference}, would improve it.");

    public static Notice OfPair(AbsoluteLevel level) => level.Evidence switch
    {
        { Tie: PairTie.Checked } => new(
            "pair-checked",
            "The level rests on the water reference against the scan's singlets, and the reference's own singlets agree "
            + $"({level.Reference!.Own!.TemperatureC:F1} °C). {Calibrate}"),
        { Tie: PairTie.BySinglets or PairTie.Overruled, CorrectionC: var correctionC } => new(
            "reference-singlets",
            "The level rests on the water reference's own singlets, which need no shared frequency axis; against the scan it "
            + $"would read {Math.Abs(correctionC):F1} °C {(correctionC > 0 ? "lower" : "higher")}. "
            + "Raw, timed exports of both would let each check the other."),
        _ => new(
            "pair-assumed",
            $"The level assumes that the field did not move between the water reference and the scan{Doubts(level)}. {Better}"),
    };

    private static string Doubts(AbsoluteLevel level)
    {
        var doubts = level.Reference?.Doubts ?? ReferenceDoubts.None;
        (bool Applies, string Text)[] all =
        [
            (doubts.HasFlag(ReferenceDoubts.TimeUnknown), "their times are not known"),
            (doubts.HasFlag(ReferenceDoubts.Realigned), "the console has corrected the frequency"),
            (doubts.HasFlag(ReferenceDoubts.VoxelUnknown), "it is not known that they are of one voxel"),
            (level.IsSenseInDoubt, "the reference's spectral sense is not known"),
            (!doubts.HasFlag(ReferenceDoubts.TimeUnknown) && level.GapS >= 60, $"they are {level.GapS / 60:F0} min apart"),
        ];
        return string.Join(" and ", all.Where(each => each.Applies).Select(each => each.Text)) is { Length: > 0 } text
            ? $", though {text}"
            : "";
    }
}
