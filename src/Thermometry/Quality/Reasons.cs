namespace ThermoMonitor.Thermometry.Quality;

/// <summary>Every reason that a reading can carry. The code before the colon is stable; the words after it may change.</summary>
internal static class Reasons
{
    public const string NotFinite = "not-finite: the samples hold NaN or infinity";
    public const string Zeros = "zeros: the transient is empty";
    public const string Spike = "spike: a few samples stand far above the rest";
    public const string Clipping = "clipping: the receiver is saturated; lower its gain";
    public const string Sampling = "sampling: the FID is too short or its bandwidth too narrow (50 ms and 4 ppm are needed)";
    public const string Moved = "motion: the frequency jumped";
    public const string AmplitudeChanged = "motion: the signal's amplitude jumped";
    public const string Lipid = "lipid: a burst of lipid signal";
    public const string Broadening = "broadening: the line width jumped";
    public const string Distorted = "distorted: the transient does not resemble the others";
    public const string SingletsLost = "no-signal: the singlets are not to be seen";
    public const string WaterLost = "no-water: the water line is not to be seen";

    public const string NoSinglets = "no-singlets: NAA, Cr and Cho have not been identified";
    public const string NoWater = "no-water: water is suppressed and there is no water reference";
    public const string Uncalibrated = "uncalibrated: the calibration has no line for the singlets that are present";

    public const string Held = "held: water was measured once; this is the temperature of that moment and cannot show a change";
    public const string Overdue = "stale: the next water reference is overdue";
    public const string Unreferenced =
        "unreferenced: the absolute level rests on residual water, which can be several degrees off";
    public const string Pooled = "pooled: single transients are too weak, so the latest few are averaged";
    public const string OneSinglet = "one-singlet: only one reference is to be seen";
    public const string Disagreement = "disagreement: the references, or residual and reference water, disagree by degrees";
    public const string Extrapolated = "extrapolated: outside the calibration's valid range";
}
