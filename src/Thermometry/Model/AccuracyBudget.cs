namespace ThermoMonitor.Thermometry;

/// <summary>The parts of the systematic error, each 1 SD.</summary>
public sealed record AccuracyBudget
{
    /// <summary>The calibration's own uncertainty.</summary>
    public double CalibrationC { get; init; }

    /// <summary>From use of the calibration outside its valid range.</summary>
    public double ExtrapolationC { get; init; }

    /// <summary>From disagreement between the singlets.</summary>
    public double ReferencesC { get; init; }

    /// <summary>From disagreement between residual and reference water, or the lack of a reference.</summary>
    public double WaterC { get; init; }

    /// <summary>From drift between the water reference and the transients.</summary>
    public double ReferenceAgeC { get; init; }

    /// <summary>The parts added in quadrature.</summary>
    public double TotalC =>
        double.Hypot(double.Hypot(double.Hypot(CalibrationC, ExtrapolationC), double.Hypot(ReferencesC, WaterC)), ReferenceAgeC);
}
