using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>A fit's amplitudes as they are reported.</summary>
internal static class MetaboliteTable
{
    /// <summary>The field's custom: beyond this bound a single value says little.</summary>
    public const double WidestUsablePercent = 20;

    private const double MostPercent = 999;

    /// <param name="fit">The amplitudes.</param>
    /// <param name="mmPerUnit">The concentration that an amplitude of one stands for, if that is known.</param>
    public static Dictionary<string, MetaboliteLevel> Of(SpectrumFit fit, double? mmPerUnit) => fit.Signals.ToDictionary(
        signal => signal.Name,
        signal => new MetaboliteLevel
        {
            Amplitude = signal.Amplitude.Value,
            AmplitudeSigma = signal.Amplitude.Sigma,
            CrlbPercent = Percent(signal.Amplitude),
            RatioToTCr = signal.Amplitude.Value / Divisor(fit["tCr"])?.Value,
            ConcentrationMM = signal.Amplitude.Value * mmPerUnit,
            Reliable = Percent(signal.Amplitude) <= WidestUsablePercent && !FitChecks.IsPoor(fit),
        });

    /// <summary>Lactate over NAA with NAAG, as a ratio of concentrations.</summary>
    public static ValueWithSigma? LacToNaa(SpectrumFit fit) => fit["Lac"] / Divisor(fit["tNAA"]);

    public static double Percent(ValueWithSigma amplitude) =>
        100 * amplitude.Sigma / amplitude.Value is >= 0 and < MostPercent and var percent ? percent : MostPercent;

    // What is not told from zero divides nothing.
    private static ValueWithSigma? Divisor(ValueWithSigma? amplitude) => amplitude?.Value > amplitude?.Sigma ? amplitude : null;
}
