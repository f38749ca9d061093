using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Spectra.Heat;

/// <summary>
/// Looks for signs that a voxel was unevenly heated before its baseline was taken: water that is skewed, or broad, where
/// the singlets are not.
/// </summary>
internal sealed class UnevenStart
{
    // Water's T2 is shorter than the singlets', which widens it by this much at most. Their fitted widths differ by this share.
    private const double MostExcessWidthHz = 5.5;
    private const double WidthModelShare = 0.25;

    // The singlets' width is known to about twice their frequency's error, and an excess must be three such errors.
    private const double WidthErrorsPerSnr = 6;

    // A skew counts from so many SDs in a voxel that reads warm, or cool, and from this size: about a degree.
    private const double WarmSkewSds = 3.5;
    private const double CoolSkewSds = 5;
    private const double LeastSkewPpm = 0.008;

    // What the singlets' fit leaves unexplained acts as noise in about so many lines.
    private const double ClutterLines = 20;

    // The points of the envelope over which the phase shows the centre of mass.
    private const int OnsetPoints = 2;

    /// <summary>The share of water's bent phase that the singlets lack.</summary>
    public double UnsharedPhase { get; private set; }

    /// <summary>How far heat may have put water's centre of mass above its fitted line.</summary>
    public ValueWithSigma SkewHz { get; private set; }

    /// <summary>The SD of the greatest spread of heat that could hide in water's excess width.</summary>
    public double HiddenSpreadHz { get; private set; }

    /// <summary>
    /// Judges by the singlets' running average, which must be of transients whose water has the baseline's shape.
    /// </summary>
    public bool IsShown(WaterBaseline baseline, TransientAnalyzer analyzer, double warmth)
    {
        var (average, extractor, widthHz) = (analyzer.Average!, analyzer.Extractor!, baseline.Line.WidthHz);
        var values = baseline.Envelope.Values;
        var turn = new Complex(values[2 * OnsetPoints], values[(2 * OnsetPoints) + 1]) / new Complex(values[0], values[1]);
        var skewHz = turn.Phase / (2 * Math.PI * OnsetPoints * baseline.Envelope.StepS);
        var unshared = extractor.HasHeatPhase ? new(1, 0) : FitUnsharedPhase(analyzer);

        // It is a share, however vaguely a slight bend shows it.
        var credence = Scalars.Credence(unshared.Sigma, 1);
        UnsharedPhase = Math.Clamp(unshared.Value * credence, 0, 1);
        SkewHz = new ValueWithSigma(UnsharedPhase, unshared.Sigma * Math.Sqrt(credence)) * skewHz;
        HiddenSpreadHz = Math.Sqrt(Math.Max(0, widthHz.Squared() - average.WidthHz.Squared()) / (8 * Math.Log(2)));

        var widestHz =
            MostExcessWidthHz + (average.WidthHz * (1 + WidthModelShare + (WidthErrorsPerSnr / average.Snr(average.Tallest))));
        var skewSds = double.Lerp(CoolSkewSds, WarmSkewSds, warmth);
        var isSkewed = SkewHz.Value > Math.Max(LeastSkewPpm * extractor.Grid.MHz, skewSds * SkewHz.Sigma);
        UnsharedPhase = isSkewed || extractor.HasHeatPhase ? UnsharedPhase : 0;
        return isSkewed || extractor.HasHeatPhase || widthHz > widestHz;
    }

    // The singlets were corrected by water's phase, so whatever of it they did not have is now in their residual.
    private static ValueWithSigma FitUnsharedPhase(TransientAnalyzer analyzer)
    {
        var (average, times, bend) = (analyzer.Average!, analyzer.Extractor!.Grid.Times, analyzer.Extractor.Lineshape.Im);
        double total = 0, t = 0, tt = 0, b = 0, bt = 0, bb = 0, r = 0, rt = 0, rb = 0;
        for (var n = 0; n < times.Length; n++)
        {
            var model = average.Mean[n] - average.Model.Residual[n];
            var (weight, across) = (average.Ramp[n] * model.Power(),
                average.Ramp[n] * (average.Model.Residual[n] * Complex.Conjugate(model)).Imaginary);
            (total, t, tt) = (total + weight, t + (weight * times[n]), tt + (weight * times[n] * times[n]));
            (b, bt, bb) = (b + (weight * bend[n]), bt + (weight * bend[n] * times[n]), bb + (weight * bend[n] * bend[n]));
            (r, rt, rb) = (r + across, rt + (across * times[n]), rb + (across * bend[n]));
        }

        // The fit has taken up what is constant or straight in the bend.
        var slope = (bt - (b * t / total)) / (tt - (t * t / total));
        var left = bb - (b * b / total) - (slope * (bt - (b * t / total)));
        var match = rb - (r * b / total) - (slope * (rt - (r * t / total)));
        var variance = average.NoiseVariance * (1 + (Math.Max(0, average.Clutter) / ClutterLines));
        return left > 0 ? new(-match / left, Math.Sqrt(variance / left)) : new(0, 1);
    }
}
