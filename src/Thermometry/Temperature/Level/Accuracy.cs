namespace ThermoMonitor.Thermometry.Temperature.Level;

/// <summary>The rules of the accuracy budget. docs/methods.md gives the grounds for each figure.</summary>
internal static class Accuracy
{
    /// <summary>A residual further than this from an earlier scan's reference is not distorted: the tissue has changed.</summary>
    public const double CredibleDisagreementC = 6;

    /// <summary>A part of the budget above this degrades the reading.</summary>
    public const double GraveC = 1.5;

    // Published slopes run from 94 to 106 °C/ppm.
    private const double SlopeShare = 0.05;

    // The SD of the singlets' offsets in healthy brain.
    private const double UsualDisagreementC = 0.5;

    // Real residuals read up to 4 °C from their references; those under so many times the singlets are the worse.
    private const double StrongResidualRatio = 20;
    public const double StrongResidualC = 1.5;
    private const double WeakResidualC = 3;

    // Dong cites up to 3 °C of drift in 13 minutes. Files seldom give the time, so a separate scan counts as so far apart.
    private const double DriftCPerMin = 0.1;
    public const double MostDriftC = 3;
    private const double SeparateScanMin = 2;

    public static double ExtrapolationC(Calibration calibration, double temperatureC) =>
        SlopeShare * Math.Max(0, Math.Max(calibration.ValidFromC - temperatureC, temperatureC - calibration.ValidToC));

    /// <summary>With one reference, a disagreement of the usual size would go unseen.</summary>
    public static double ReferencesC(int references, double disagreementC) => references > 1 ? disagreementC : UsualDisagreementC;

    /// <summary>The truth lies anywhere between the two waters.</summary>
    public static double DisagreementC(double differenceC) => Math.Abs(differenceC) / Math.Sqrt(3);

    public static double UnreferencedC(double waterRatio) => waterRatio >= StrongResidualRatio ? StrongResidualC : WeakResidualC;

    /// <summary>The drift that may have gone unseen between a reference and the transients.</summary>
    public static double ReferenceAgeC(double gapS, bool separateScan) =>
        Math.Min(MostDriftC, DriftCPerMin * Math.Max(gapS / 60, separateScan ? SeparateScanMin : 0));
}
