namespace ThermoMonitor.Thermometry.Temperature;

/// <summary>The rules of the accuracy budget. docs/methods.md gives the grounds for each figure.</summary>
internal static class Accuracy
{
    /// <summary>A residual further than this from an earlier scan's reference is not distorted: the tissue has changed.</summary>
    public const double CredibleDisagreementC = 6;

    /// <summary>A part of the budget above this degrades the reading.</summary>
    public const double GraveC = 1.5;

    public static double ExtrapolationC(Calibration calibration, double temperatureC) =>
        0.05 * Math.Max(0, Math.Max(calibration.ValidFromC - temperatureC, temperatureC - calibration.ValidToC));

    /// <summary>With one reference, a disagreement of the usual size would go unseen.</summary>
    public static double ReferencesC(int references, double disagreementC) => references > 1 ? disagreementC : 0.5;

    /// <summary>The truth lies anywhere between the two waters.</summary>
    public static double DisagreementC(double differenceC) => Math.Abs(differenceC) / Math.Sqrt(3);

    public static double UnreferencedC(double waterRatio) => waterRatio >= 20 ? 1.5 : 3;

    /// <summary>
    /// Unseen drift of 0.1 °C a minute. A separate scan counts as two minutes at least, as files seldom give the time.
    /// </summary>
    public static double ReferenceAgeC(double gapS, bool separateScan) =>
        Math.Min(3, 0.1 * Math.Max(gapS / 60, separateScan ? 2 : 0));
}
