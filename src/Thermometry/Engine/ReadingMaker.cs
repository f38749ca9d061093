using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Makes each transient's reading, with its status, and keeps the dose and the sensitivity up to date.</summary>
internal sealed class ReadingMaker(ThermometerSettings settings, ReadoutRouter router, ReadingLog log, ThermalDose dose)
{
    private double? _firstOriginHz;
    private double? _averageAtC;
    private WaterSource? _ownSource;
    private int _ownReadings;

    /// <summary>That of the last temperature.</summary>
    public WaterSource? Source { get; private set; }

    /// <summary>That which speaks for the scan. Water that is lost near the end must not hide what it showed before.</summary>
    public WaterSource? ScanSource => Source == WaterSource.Held && _ownReadings > TransientAnalyzer.LongestReference ? _ownSource
        : Source ?? (LastLack == Reasons.NoWater && router.Reference is not null ? WaterSource.Held : null);

    /// <summary>Why singlets that were measured last gave no temperature.</summary>
    public Reason? LastLack { get; private set; }

    public Reading Blank(double timeS, ReadingStatus status, Reason reason)
    {
        dose.Miss(timeS, log.LongestGapS);
        return log.Begin(timeS) with
        {
            Status = status,
            Reason = reason.Text,
            WaterSource = Source,
            Cem43Min = dose.Minutes,
            Cem43IsLowerBound = dose.IsLowerBound,
        };
    }

    /// <summary>The reading of the transient that the analyzer has just measured.</summary>
    public Reading Read(TransientAnalyzer analyzer, VoxelState voxel, double timeS)
    {
        var (m, estimator) = (analyzer.Measurement, voxel.Estimator);
        var source =
            settings.WaterSource ?? WaterSources.Detect(m.WaterRatio, router.Reference is not null, router.ReferenceCount);
        _firstOriginHz ??= m.OriginHz;
        if (m.IsIndependent)
        {
            log.Totals.Add(m);
        }

        if (estimator.Estimate(m, source, analyzer.Conjugate, timeS) is not { } estimate)
        {
            var lacksWater = source.IsOwn() ? m.Water is null : router.Reference is null;
            return Blank(timeS, ReadingStatus.Acquiring, LastLack = lacksWater ? Reasons.NoWater : Reasons.Uncalibrated);
        }

        Source = source;
        (_ownSource, _ownReadings) = source.IsOwn() ? (source, _ownReadings + 1) : (_ownSource, _ownReadings);
        var reading = log.Begin(timeS);
        var trend =
            estimate.Trend
            ?? new(estimate.TemperatureC, estimate.Variance + estimator.SharedVariance, 0, double.PositiveInfinity);
        var ageS = source.IsOwn() ? 0 : WaterReference.AgeS(timeS - router.Reference!.TimeS);
        var overdue = source == WaterSource.Interleaved && log.IsOverdue(ageS);
        Accumulate(analyzer, voxel, timeS, trend.Level, live: estimate.Trend is not null && !overdue);

        var budget = estimator.Budget(estimate.TemperatureC);
        var reservation = source == WaterSource.Held ? Reasons.Held
            : overdue ? Reasons.Overdue
            : estimator.IsUnreferenced ? Reasons.Unreferenced
            : m.Pooled > 1 ? Reasons.Pooled
            : Math.Max(budget.ReferencesC, budget.WaterC) > Accuracy.GraveC ? Reasons.Disagreement
            : m.Singlets.Count(singlet => singlet.Present) < 2 ? Reasons.OneSinglet
            : budget.ExtrapolationC > Accuracy.GraveC ? Reasons.Extrapolated
            : null;
        var hasRate = double.IsFinite(trend.SlopeVariance);
        return reading with
        {
            Status = reservation is null ? ReadingStatus.Ok : ReadingStatus.Degraded,
            Reason = (reservation ?? (budget.ExtrapolationC > 0 ? Reasons.Extrapolated : null))?.Text,
            WaterSource = source,
            WaterAgeS = ageS,
            TemperatureC = estimate.TemperatureC,
            SigmaC = Math.Sqrt(estimate.Variance),
            Pooled = m.Pooled,
            References = estimate.References,
            TrackedC = trend.Level,
            TrackedSigmaC = Math.Sqrt(trend.Variance),
            RateCPerMin = hasRate ? 60 * trend.Slope : null,
            RateSigmaCPerMin = hasRate ? 60 * Math.Sqrt(trend.SlopeVariance) : null,
            AccuracyC = budget.TotalC,
            B0DriftHz = m.OriginHz - _firstOriginHz,
            Cem43Min = dose.Minutes,
            Cem43IsLowerBound = dose.IsLowerBound,
            RelativeSensitivity = voxel.Receive?.Value,
        };
    }

    private void Accumulate(TransientAnalyzer analyzer, VoxelState voxel, double timeS, double trackedC, bool live)
    {
        if (live)
        {
            dose.Add(timeS, trackedC, log.UsualStepS, log.LongestGapS);
        }
        else
        {
            dose.Miss(timeS, 0);
        }

        if (analyzer.Measurement.IsIndependent)
        {
            voxel.Receive?.Add(analyzer.Measurement, trackedC);
        }

        // Heat changes amplitudes and, a little, the singlets' spacing: what was learned degrees ago should fade.
        if (Math.Abs(trackedC - (_averageAtC ??= trackedC)) is > 2 and var changeC)
        {
            var share = 1 - Math.Pow(0.5, changeC / 2);
            analyzer.Average!.Forget(share);
            voxel.Offsets.Forget(share);
            _averageAtC = trackedC;
        }
    }
}
