using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.B1;

/// <summary>Fits S = Smax sinⁿ(90° R / Rtra) to a transmit-gain series (Helms, Eq. 8).</summary>
internal static class GainCurve
{
    private const int FewestGains = 4;
    private const int MostPoints = 128;

    // Helms found the curve to hold from 45° to 145°, and his own protocol goes a little below.
    private const double LowestDeg = 40;
    private const double HighestDeg = 150;

    // The series brackets the maximum if it reaches this far past 90° on either side, and the points that were used come
    // this near to it.
    private const double BracketDeg = 2;
    private const double UsedBracketDeg = 10;

    // The curve fits if the scatter is under this share of its maximum, and the reference is known to this share.
    private const double MostScatterShare = 0.08;
    private const double MostReferenceShare = 0.05;

    private static readonly double[] ProtocolGains = [40, 55, 70, 85, 100, 115];

    /// <summary>The share of the 90° signal that a transmitter setting gives.</summary>
    public static double Response(double transmit, double reference, PulseSequence sequence) =>
        Math.Pow(Math.Sin(Math.PI / 2 * Math.Min(transmit / reference, 2)), Exponent(sequence));

    /// <summary>Never throws: a series that cannot give a result yet gives nulls and advice.</summary>
    /// <param name="points">In any order. Only the latest 128 are fitted, so that the work stays bounded.</param>
    /// <param name="sequence">Sets the exponent.</param>
    /// <param name="scanGain">The gain of the scan itself, if known.</param>
    /// <param name="inVolts">Words the advice in voltages.</param>
    public static Sensitivity Fit(IReadOnlyList<GainPoint> points, PulseSequence sequence, double? scanGain, bool inVolts = false)
    {
        List<GainPoint> series =
            [.. points.TakeLast(MostPoints).Where(point => Math.Abs(point.Gain) < 2000 && point.Signal is >= 0 and < 1e100)
                .OrderBy(point => point.Gain)];
        var pending = new Sensitivity
        {
            Points = points.Count,
            Sequence = sequence,
            Series = series.ConvertAll(point => new SensitivityPoint { Gain = point.Gain, Signal = point.Signal }),
        };
        string List(IEnumerable<double> gains) => inVolts
            ? $"voltages {string.Join(", ", gains.Select(gain => Math.Round(GainPoint.ToLinear(gain), 1)))}"
            : $"gains {string.Join(", ", gains.Select(gain => Math.Round(gain)))}";

        if (Gains(series) < FewestGains)
        {
            var advice = $"The series is too short: {Gains(series)} settings, where {FewestGains} are the least and 6 are usual.";
            return pending with { Advice = $"{advice} Add the {List(Missing(series))}." };
        }

        var curve = FitRobustly(series, sequence);
        var (reference, gainToSet) = (curve.Reference, GainPoint.ToGain(curve.Reference.Value));
        var needsHigher = curve.Degrees(series[^1]) < 90 + BracketDeg || curve.Degrees(curve.Points[^1]) < 90 - UsedBracketDeg;
        var needsLower = curve.Degrees(series[0]) > 90 - BracketDeg || curve.Degrees(curve.Points[0]) > 90 + UsedBracketDeg;
        if (curve.Maximum.Value > 0 && (needsHigher || needsLower))
        {
            var (edge, step) = needsHigher ? (series[^1].Gain, 15) : (series[0].Gain, -15);
            var count = (int)Math.Clamp(Math.Ceiling((gainToSet - edge) / step) + 1, 2, 6);
            return pending with
            {
                Advice = "The series does not bracket the maximum: the signal is still rising at its "
                    + $"{(needsHigher ? "highest" : "lowest")} setting. Add the {(needsHigher ? "higher" : "lower")} "
                    + $"{List(Enumerable.Range(1, count).Select(i => edge + (i * step)))}.",
            };
        }

        if (!(curve.NoiseSd < MostScatterShare * curve.Maximum.Value && reference.Sigma < MostReferenceShare * reference.Value))
        {
            return pending with
            {
                Advice = $"The points do not follow the sin^{Exponent(sequence)} curve of {sequence} closely enough. Check the "
                    + "sequence, and repeat the series without water suppression at the "
                    + $"{List(Enumerable.Range(-3, 6).Select(i => gainToSet + (15 * i)))}.",
            };
        }

        return pending with
        {
            TransmitReference = reference.Value,
            TransmitReferenceSigma = reference.Sigma,
            MaxSignal = curve.Maximum.Value,
            MaxSignalSigma = curve.Maximum.Sigma,
            GainToSet = gainToSet,
            FlipAngleDeg = scanGain is > -2000 and < 2000 ? curve.Degrees(new GainPoint(scanGain.Value, 0)) : null,
            Series = [.. pending.Series.Zip(
                series, (shown, point) => shown with { Fitted = curve.At(point), Used = curve.Points.Contains(point) })],
        };
    }

    private static int Exponent(PulseSequence sequence) =>
        sequence switch { PulseSequence.Press => 5, PulseSequence.SemiLaser => 1, _ => 3 };

    private static int Gains(List<GainPoint> points) => points.DistinctBy(point => point.Gain).Count();

    // The paper's protocol, or the same steps round the strongest point if the scanner's scale is another.
    private static IEnumerable<double> Missing(List<GainPoint> series)
    {
        var shift = series.Count == 0 || series.TrueForAll(point => point.Gain is >= 30 and <= 125)
            ? 0
            : series.MaxBy(point => point.Signal).Gain - 85;
        return ProtocolGains.Select(gain => gain + shift).Where(gain => !series.Exists(point => Math.Abs(point.Gain - gain) < 4));
    }

    private static Curve FitRobustly(List<GainPoint> series, PulseSequence sequence)
    {
        var curve = WithoutOutlier(series, sequence);
        var valid = series.FindAll(point => curve.Degrees(point) is >= LowestDeg and <= HighestDeg);
        return valid.Count < series.Count && Gains(valid) > FewestGains ? WithoutOutlier(valid, sequence) : curve;
    }

    // Among six points an outlier drags the curve to itself and hides, so each point is left out in turn.
    private static Curve WithoutOutlier(List<GainPoint> points, PulseSequence sequence)
    {
        const double LeastStudentised = 3.5, LeastShareOfMaximum = 0.015;
        const int MostSuspects = 12;
        var all = new Curve(points, sequence);
        if (Gains(points) <= FewestGains)
        {
            return all;
        }

        var rest = Enumerable.Range(0, points.Count).OrderByDescending(i => Math.Abs(points[i].Signal - all.At(points[i])))
            .Take(MostSuspects)
            .Select(suspect => new Curve([.. points.Where((_, i) => i != suspect)], sequence))
            .MinBy(curve => curve.SumOfSquares)!;
        var explained = Math.Sqrt(Math.Max(0, all.SumOfSquares - rest.SumOfSquares));
        return explained > LeastStudentised * rest.NoiseSd && explained > LeastShareOfMaximum * rest.Maximum.Value ? rest : all;
    }

    /// <summary>A plain least-squares fit. The maximum enters linearly, so only the reference is searched for.</summary>
    private sealed class Curve
    {
        private readonly PulseSequence _sequence;

        public Curve(List<GainPoint> points, PulseSequence sequence)
        {
            (Points, _sequence) = (points, sequence);
            var reference = ScaleSearch.Minimise(
                trial => Project(trial).SumOfSquares, points[0].Transmit / 1.8, 4 * points[^1].Transmit);
            (var maximum, SumOfSquares) = Project(reference);
            NoiseSd = Math.Sqrt(SumOfSquares / (points.Count - 2));

            // The normal matrix of (maximum, reference), inverted in place.
            double mm = 0, mr = 0, rr = 0;
            foreach (var transmit in points.Select(point => point.Transmit))
            {
                var byMaximum = Response(transmit, reference, sequence);
                var byReference =
                    maximum * (Response(transmit, reference * 1.000_001, sequence) - byMaximum) / (reference * 0.000_001);
                (mm, mr, rr) = (mm + (byMaximum * byMaximum), mr + (byMaximum * byReference), rr + (byReference * byReference));
            }

            var scale = NoiseSd / Math.Sqrt((mm * rr) - (mr * mr));
            (Maximum, Reference) = (new(maximum, scale * Math.Sqrt(rr)), new(reference, scale * Math.Sqrt(mm)));
        }

        public List<GainPoint> Points { get; }

        public ValueWithSigma Reference { get; }

        public ValueWithSigma Maximum { get; }

        public double SumOfSquares { get; }

        public double NoiseSd { get; }

        public double Degrees(GainPoint point) => 90 * point.Transmit / Reference.Value;

        public double At(GainPoint point) => Maximum.Value * Response(point.Transmit, Reference.Value, _sequence);

        private (double Maximum, double SumOfSquares) Project(double reference)
        {
            double shapes = 0, products = 0, signals = 0;
            foreach (var point in Points)
            {
                var shape = Response(point.Transmit, reference, _sequence);
                (shapes, products, signals) =
                    (shapes + (shape * shape), products + (shape * point.Signal), signals + (point.Signal * point.Signal));
            }

            var maximum = shapes > 1e-12 ? products / shapes : 0;
            return (maximum, Math.Max(0, signals - (maximum * products)));
        }
    }
}
