using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>When a fit of the whole spectrum is refused, and every warning about one.</summary>
internal static class FitChecks
{
    // A search over shifts and widths finds a line of four SDs in mere noise, so one amplitude must be better than that.
    private const double SurestPercent = 17;

    // Beyond the first width Cr and Cho merge (the consensus limit); lines beyond the second are not metabolites.
    private const double BroadPpm = 0.1;
    private const double WidestPpm = 0.2;

    // Shares of the narrow signal that the model leaves. Real brain leaves under 0.01.
    private const double PoorFit = 0.03;
    private const double NoFit = 0.15;

    // Any one peak can be taken for a singlet, so a lone metabolite must show the rest of its pattern too.
    private const double LoneFit = 0.01;

    // Below this the baseline and the priors decide much.
    private const double LowSnr = 10;

    private static readonly string[] Singlets = ["tNAA", "tCr", "tCho"];

    public static Notice? Refusal(SpectrumFit fit, double frequencyMHz)
    {
        const string Remedy = "Check that it is a spectrum of brain, and that the field, spectral width and basis are its own.";
        var anchors = fit.Signals.Where(signal => Singlets.Contains(signal.Name)).ToList();
        var clear =
            (anchors.Count > 0 ? anchors : fit.Signals).Count(each => MetaboliteTable.Percent(each.Amplitude) < SurestPercent);
        if (clear == 0 || !(fit.LinewidthHz < WidestPpm * frequencyMHz))
        {
            return new("no-metabolites", $"No metabolite stands clear of the noise and the baseline. {Remedy}");
        }

        return fit.Unexplained < (clear == 1 ? LoneFit : NoFit)
            ? null
            : new("basis-does-not-fit", $"The basis leaves {100 * fit.Unexplained:F0} % of the peaks unexplained. {Remedy}");
    }

    public static bool IsPoor(SpectrumFit fit) => fit.Unexplained > PoorFit;

    public static IEnumerable<Notice> Doubts(SpectrumFit fit, double frequencyMHz)
    {
        if (IsPoor(fit))
        {
            yield return new(
                "poor-fit",
                $"The basis leaves {100 * fit.Unexplained:F0} % of the peaks unexplained, so no value is marked reliable. "
                + "Look at the residual for artefacts, or a metabolite that the basis lacks.");
        }

        if (fit.LinewidthHz > BroadPpm * frequencyMHz)
        {
            yield return new(
                "broad-lines", $"Lines are {fit.LinewidthHz:F0} Hz wide, too wide to part metabolites well. Shim again.");
        }

        if (fit.Snr < LowSnr)
        {
            yield return new("low-snr", $"The SNR is only {fit.Snr:F0}. Average more transients.");
        }

        if (fit.Conjugated)
        {
            yield return new("conjugated", "The samples were in the opposite spectral sense, and were conjugated.");
        }
    }
}
