using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Quality;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>The words of a scan's warnings and refusals.</summary>
internal static class ScanAdvice
{
    public static string Refusal(
        ScanTotals totals, ReadoutRouter router, string? lastReason, bool onlyWater, Calibration calibration) =>
        lastReason == Reasons.Uncalibrated
            ? $"The calibration {calibration.Name} has no line for the singlets that are present. "
                + "Choose one that covers them, such as zhu2008."
        : lastReason == Reasons.NoWater
            ? "The singlets are there, but water is suppressed and no usable water reference came with them. "
                + "Give the unsuppressed scan with --water."
        : totals.Transients > 0 && totals.Rejections.Values.Sum() == totals.Transients
            ? $"Every transient was rejected ({totals.Rejections.MaxBy(pair => pair.Value).Key}). Mend that and scan again."
        : totals.Transients == 0 && !onlyWater
            ? "There is no metabolite transient. Give the metabolite scan as the input, and a water scan with --water."
        : onlyWater
            ? "There is strong water, but NAA, Cr and Cho cannot be identified beside it. "
                + "If this is the water reference, give it with --water "
                + "beside the metabolite scan; if the spectrum has just one singlet, name it in the setting loneSinglet."
        : router.Spectrometer?.SawPeak == true
            ? "There are peaks, but no two narrow ones with the spacing of NAA, Cr and Cho. "
                + "Use a brain spectrum that is not metabolite-nulled; "
                + "if it has just one singlet, name it in the setting loneSinglet."
        : "No NAA, Cr or Cho singlet stands above the noise. Check the voxel and the shim, or acquire more transients.";

    public static IEnumerable<string> OfSignal(ScanTotals totals, ReadoutRouter router)
    {
        foreach (var (reason, count) in totals.Rejections)
        {
            yield return $"{count} of {totals.Transients} transients were rejected ({reason}).";
        }

        if (router.UnusableReferences > 0)
        {
            yield return $"{router.UnusableReferences} water reference readouts were clipped, damaged or held no water "
                + "line, and were not used.";
        }

        if (totals.MostPooled > 1)
        {
            yield return $"Single transients were too weak at times, so up to {totals.MostPooled} were pooled.";
        }

        if (router.Spectrometer is { Conjugate: true })
        {
            yield return "The singlets lie on the wrong side of water for this format, so the samples were conjugated.";
        }

        if (router.Spectrometer is { CancelsSidebands: true, IsLocked: true })
        {
            yield return "Water has sidebands near the singlets. They were cancelled, which raises the noise by √2.";
        }
    }

    public static IEnumerable<string> OfResult(ScanSummary summary, TemperatureEstimator estimator, Calibration calibration)
    {
        if (summary.WaterSource == WaterSource.Held)
        {
            yield return "Water was measured once (held): this is the temperature at the time of that reference, and "
                + "cannot show a change.";
        }

        if (estimator.IsUnreferenced)
        {
            yield return "The absolute level rests on residual water with no usable reference, and can be several degrees off. "
                + "Give an unsuppressed scan with --water.";
        }

        if (summary.WaterSource != WaterSource.SameFid && estimator.ResidualOffsetC is { } offsetC && Math.Abs(offsetC) > 1)
        {
            var side = offsetC > 0 ? "below" : "above";
            yield return $"Residual water reads {Math.Abs(offsetC):F1} °C {side} the water reference.";
        }

        var (lowC, highC) = (summary.MinC ?? summary.TemperatureC, summary.MaxC ?? summary.TemperatureC);
        if (lowC < calibration.ValidFromC - 1 || highC > calibration.ValidToC + 1 || summary.AccuracyBudget!.ExtrapolationC > 0)
        {
            yield return $"Temperatures outside {calibration.ValidFromC:0.#} to {calibration.ValidToC:0.#} °C are "
                + $"extrapolated from {calibration.Name}.";
        }

        if (highC - lowC > 2 + (4 * summary.SigmaC * Math.Sqrt(summary.Accepted)))
        {
            yield return $"The temperature ranged from {lowC:F1} to {highC:F1} °C; the result is its mean over the scan.";
        }

        var missing = Enum.GetValues<Metabolite>()
            .Where(m => calibration[m] is not null && summary.References[m] is null)
            .ToList();
        if (missing.Count > 0)
        {
            yield return $"Not found: {string.Join(", ", missing.Select(m => Singlet.Name((int)m)))}.";
        }

        if (summary.AccuracyBudget!.ReferencesC > 0.8)
        {
            yield return $"The references disagree by {summary.AccuracyBudget.ReferencesC:F1} °C (SD). "
                + "Check that the calibration suits this subject.";
        }
    }
}
