using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Water;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Makes each transient's reading, with its status, and keeps the dose and the sensitivity up to date.</summary>
internal sealed class ReadingMaker(ScanInfo scan, VoxelState voxel, ReadingLog log, ThermalDose dose)
{
    // Each such change of temperature halves what is remembered of the singlets' amplitudes and spacing.
    private const double ForgettingC = 2;

    private readonly TransientRhythm _rhythm = new(scan.RepetitionTimeS);
    private double? _firstOriginHz;
    private double? _learnedAtC;
    private WaterMethod? _ownMethod;
    private int _ownReadings;

    /// <summary>That of the last temperature.</summary>
    public WaterMethod? Method { get; private set; }

    /// <summary>That which speaks for the scan. Water that is lost near the end must not hide what it showed before.</summary>
    public WaterMethod? ScanMethod =>
        Method?.Source == WaterSource.Held && _ownReadings > TransientAnalyzer.LongestReference ? _ownMethod : Method;

    /// <summary>Why singlets that were measured last gave no temperature.</summary>
    public Reason? LastLack { get; private set; }

    public Reading Blank(double timeS, ReadingStatus status, Reason reason)
    {
        dose.Miss(timeS, _rhythm.LongestGapS);
        _rhythm.Add(timeS);
        return log.Begin(timeS) with
        {
            Status = status,
            Reason = reason.Text,
            WaterSource = Method?.Source,
            Cem43Min = dose.Minutes,
            Cem43IsLowerBound = dose.IsLowerBound,
        };
    }

    /// <summary>The reading of the transient that the analyzer has just measured.</summary>
    public Reading Read(TransientAnalyzer analyzer, double timeS)
    {
        var (m, estimator) = (analyzer.Measurement, voxel.Estimator);
        _firstOriginHz ??= m.OriginHz;
        if (estimator.Estimate(m, analyzer.Conjugate, timeS) is not { } estimate)
        {
            var lacksWater = estimator.Method?.IsOwn == true ? m.Water is null : estimator.Level.Reference is null;
            return Blank(timeS, ReadingStatus.Acquiring, LastLack = lacksWater ? Reasons.NoWater : Reasons.Uncalibrated);
        }

        var method = Method = estimator.Method!;
        (_ownMethod, _ownReadings) = method.IsOwn ? (method, _ownReadings + 1) : (_ownMethod, _ownReadings);
        _rhythm.Add(timeS);
        var trend = estimate.Trend
            ?? new(estimate.TemperatureC, estimate.Variance + method.SharedVariance, 0, double.PositiveInfinity);
        Accumulate(analyzer, timeS, trend.Level, live: estimate.Trend is not null && method.Reservation != Reasons.Overdue);

        var budget = estimator.Budget(method, estimate.TemperatureC);
        var reservation = method.Reservation ?? Reservation(m, budget);
        var hasRate = double.IsFinite(trend.SlopeVariance);
        return log.Begin(timeS) with
        {
            Status = reservation is null ? ReadingStatus.Ok : ReadingStatus.Degraded,
            Reason = (reservation ?? (budget.ExtrapolationC > 0 ? Reasons.Extrapolated : null))?.Text,
            WaterSource = method.Source,
            WaterAgeS = estimate.WaterAgeS,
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

    // The gravest first.
    private static Reason? Reservation(Measurement m, AccuracyBudget budget)
    {
        if (m.Pooled > 1)
        {
            return Reasons.Pooled;
        }

        if (Math.Max(budget.ReferencesC, budget.WaterC) > Accuracy.GraveC)
        {
            return Reasons.Disagreement;
        }

        if (m.Singlets.Count(singlet => singlet.Present) < 2)
        {
            return Reasons.OneSinglet;
        }

        return budget.ExtrapolationC > Accuracy.GraveC ? Reasons.Extrapolated : null;
    }

    private void Accumulate(TransientAnalyzer analyzer, double timeS, double trackedC, bool live)
    {
        if (live)
        {
            dose.Add(timeS, trackedC, _rhythm.UsualStepS, _rhythm.LongestGapS);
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
        if (Math.Abs(trackedC - (_learnedAtC ??= trackedC)) is > ForgettingC and var changeC)
        {
            var share = 1 - Math.Pow(0.5, changeC / ForgettingC);
            analyzer.Average!.Forget(share);
            voxel.Offsets.Forget(share);
            _learnedAtC = trackedC;
        }
    }
}
