using System.Numerics.Tensors;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Distribution;

/// <summary>Turns the spread of water's signal into the temperatures of the voxel's volume.</summary>
/// <param name="cPerPpm">The slope.</param>
/// <param name="baselineC">The voxel's temperature at the baseline, if the exam knows it.</param>
/// <param name="field">The field as the exam last knew it.</param>
internal sealed class VoxelHeat(double cPerPpm, double? baselineC, KnownField? field)
{
    private const int Bins = ShiftDistribution.Bins;

    // Hot tissue gives less signal, by Curie's law at least and with a longer T1 at most. The usual loss is this sure.
    private const double LeastLossPerC = 0.003;
    private const double MostLossPerC = 0.022;
    private const double UsualLossPerC = 0.01;
    private const double UsualLossSigma = 0.004;

    // Water's amplitude varies by this share for other reasons than heat.
    private const double AmplitudeSigma = 0.02;

    // The fit blurs each temperature by about this much.
    private const double BlurC = 0.5;

    // Where heat and shim gradients run together, a distance from the mean is wrong by this share, and the mean by this share
    // of the SD. What the fit leaves unexplained adds so many times its own share.
    private const double DistanceSigmaShare = 0.07;
    private const double MeanSigmaShare = 0.04;
    private const double SharePerMisfit = 2;

    // A baseline that was guessed leaves this share of either in doubt.
    private const double GuessedShare = 0.4;

    // The line fit is the quieter measure of the mean, until the centre of mass lies about this far from it.
    private const double QuietC = 0.2;

    // From this share of the spread's variance up, the line is heat's and its peak says nothing of the mean.
    private const double DominantShare = 0.4;

    // A brain reads between these without having been heated.
    private const double BodyC = 38;
    private const double FeverC = 41;

    // The skew that earlier heat is expected to leave in a voxel that reads cool, and warm.
    private const double CoolSkewC = 1;
    private const double WarmSkewC = 3;

    // In a field that has worsened, heat makes water and singlets weigh its parts differently, by this share of its SD.
    private const double FieldSpreadShare = 0.5;

    private readonly double[] _volumes = new double[Bins];
    private readonly double[] _edgesC = new double[Bins + 1];
    private readonly ValueWithSigma[] _distancesC = new ValueWithSigma[3];
    private bool _isSpread;
    private double _sigmaC;
    private double _meanErrorC;

    public HeatShare Share { get; } = new();

    public FieldForecast Field { get; } = new(field);

    public double? BaselineC { get; set; } = baselineC;

    /// <summary>Whether the baseline was guessed, the voxel being uneven already.</summary>
    public bool IsGuessed { get; set; }

    /// <summary>The skew, and the spread, that heat at the baseline could have had without its being seen.</summary>
    public (ValueWithSigma SkewC, double SpreadC) Unseen { get; set; }

    /// <summary>From 0 to 1: only a voxel that read warm at its baseline is likely to have been heated before.</summary>
    public double Warmth => Scalars.SmoothStep(((BaselineC ?? MeanC) - BodyC) / (FeverC - BodyC) ?? 0);

    /// <summary>Whether this scan's amplitudes can be set against the baseline's.</summary>
    public bool ComparesAmplitudes { get; set; }

    /// <summary>The last mean by volume; null if the last transient's spread was not known.</summary>
    public double? MeanC { get; private set; }

    /// <summary>The SD of the voxel's temperatures.</summary>
    public double SpreadC { get; private set; }

    /// <summary>The systematic error that they give the mean.</summary>
    public double MeanErrorC
    {
        get
        {
            var (skewC, sigmaC) = Unseen.SkewC;
            var credence = Scalars.Credence(sigmaC, double.Lerp(CoolSkewC, WarmSkewC, Warmth));
            return double.Hypot(_meanErrorC, double.Hypot(Math.Max(0, skewC) * credence, Warmth * sigmaC * Math.Sqrt(credence)));
        }
    }

    /// <summary>Whether the last mean was the baseline's, as far as can be told.</summary>
    public bool IsAtBaseline => Math.Abs(MeanC - BaselineC ?? double.NaN) < Slack;

    private double Slack => BlurC + (2 * _sigmaC);

    /// <summary>Takes a transient, and gives its mean by volume.</summary>
    /// <param name="spread">Its water against the baseline, if that is known.</param>
    /// <param name="lineC">The temperature of water's fitted line.</param>
    /// <param name="signalMeanC">That of its centre of mass.</param>
    /// <param name="sigmaC">The random error of either.</param>
    public double Add(ShiftDistribution? spread, double lineC, double signalMeanC, double sigmaC)
    {
        (_isSpread, _sigmaC, SpreadC, _meanErrorC) = (spread?.IsSpread == true, sigmaC, 0, 0);
        Array.Clear(_distancesC);
        if (!_isSpread)
        {
            Share.Clear();
            MeanC = spread is null ? null : lineC;
            return lineC;
        }

        var signalMeanPpm = TensorPrimitives.Dot(spread!.Shares, ShiftDistribution.Ppm.AsSpan());
        TensorPrimitives.Subtract(ShiftDistribution.EdgesPpm.AsSpan(), signalMeanPpm, _edgesC);
        TensorPrimitives.Multiply(_edgesC, cPerPpm, _edgesC);
        var riseC = IsGuessed ? null : signalMeanC - BaselineC;
        var nearSideC = Math.Abs(Exceeded(spread.Shares, riseC < 0 ? 0.1 : 0.9));
        var sureRiseC = riseC is { } rise
            ? Math.Sqrt(Math.Max(0, rise.Squared() - (2 * sigmaC).Squared()))
            : double.PositiveInfinity;
        var scale = Share.Scale((sureRiseC + (2 * BlurC)) / Math.Max(nearSideC, BlurC));
        var fieldSpreadC = Math.Sqrt(Math.Max(0, 1 - (scale.Value + scale.Sigma).Squared()) * Weigh(spread.Shares, 0).Variance);
        TensorPrimitives.Multiply(_edgesC, scale.Value, _edgesC);

        var loss = LossPerC(spread, riseC);
        var (_, volumeShiftC, varianceC) = Weigh(spread.Shares, loss.Value);
        var doubt = double.Hypot(SharePerMisfit * spread.Misfit, IsGuessed ? GuessedShare : 0);
        SpreadC = Math.Sqrt(varianceC);
        _meanErrorC = double.Hypot(loss.Sigma * varianceC, double.Hypot(MeanSigmaShare, doubt) * SpreadC);
        _meanErrorC = double.Hypot(_meanErrorC, Math.Min(FieldSpreadShare * fieldSpreadC, sureRiseC));
        TensorPrimitives.Subtract(_edgesC, volumeShiftC, _edgesC);
        for (var i = 0; i < _distancesC.Length; i++)
        {
            var distanceC = Exceeded(_volumes, 0.1 + (0.4 * i));
            var byScale = scale.Value > 0 ? scale.Sigma * distanceC / scale.Value : scale.Sigma * nearSideC;
            var byModel = double.Hypot(DistanceSigmaShare, doubt) * Math.Max(Math.Abs(distanceC), SpreadC);
            distanceC = Math.CopySign(Math.Sqrt(Math.Max(0, distanceC.Squared() - BlurC.Squared())), distanceC);
            _distancesC[i] = new(distanceC, double.Hypot(byScale, double.Hypot(byModel, BlurC * Math.Min(1, scale.Value))));
        }

        var towardsMassC = (signalMeanC - lineC) * Scalars.SmoothStep(scale.Value.Squared() / DominantShare);
        MeanC = lineC + (towardsMassC * Scalars.Credence(QuietC, towardsMassC)) + volumeShiftC;
        return MeanC.Value;
    }

    /// <summary>The last transient's temperatures about a tracked mean; null if they are not known.</summary>
    public TemperatureDistribution? About(double meanC, double variance) => MeanC is null ? null : new()
    {
        T10C = meanC + _distancesC[0].Value,
        T50C = meanC + _distancesC[1].Value,
        T90C = meanC + _distancesC[2].Value,
        T10SigmaC = Math.Sqrt(variance + _distancesC[0].Sigma.Squared() + (Warmth * Unseen.SpreadC).Squared()),
        T50SigmaC = Math.Sqrt(variance + _distancesC[1].Sigma.Squared()),
        T90SigmaC = Math.Sqrt(variance + _distancesC[2].Sigma.Squared() + (Warmth * Unseen.SpreadC).Squared()),
    };

    /// <summary>The same as a histogram of whole degrees, without the faintest tails.</summary>
    public HistogramView? Histogram()
    {
        const double Faintest = 0.002;
        if (MeanC is not { } meanC)
        {
            return null;
        }

        if (!(SpreadC > 0))
        {
            return new((int)Math.Round(meanC), [1]);
        }

        var (first, last) =
            (Math.Round(meanC + Exceeded(_volumes, 1 - Faintest)), Math.Round(meanC + Exceeded(_volumes, Faintest)));
        double Below(double c) => Enumerable.Range(0, Bins)
            .Sum(bin => _volumes[bin] * Math.Clamp((c - meanC - _edgesC[bin]) / (_edgesC[bin + 1] - _edgesC[bin]), 0, 1));
        return new(
            (int)first,
            [.. Enumerable.Range((int)first, (int)(last - first) + 1).Select(c => (float)(Below(c + 0.5) - Below(c - 0.5)))]);
    }

    // The voxel's volume is what it was, so the loss for each degree is that which makes its parts add up to the whole.
    private ValueWithSigma LossPerC(ShiftDistribution spread, double? riseC)
    {
        if (riseC is not { } rise || !ComparesAmplitudes)
        {
            return new(UsualLossPerC, UsualLossSigma);
        }

        var (total, shiftC, _) = Weigh(spread.Shares, UsualLossPerC);
        var leverC = rise + shiftC;
        var sigma = AmplitudeSigma / Math.Max(Math.Abs(leverC), BlurC);
        var step = -(Math.Log(spread.Amplitude * total) + (UsualLossPerC * rise)) / Math.CopySign(AmplitudeSigma / sigma, leverC);
        var credence = Scalars.Credence(sigma, UsualLossSigma);
        return new(Math.Clamp(UsualLossPerC + (credence * step), LeastLossPerC, MostLossPerC), sigma * Math.Sqrt(credence));
    }

    /// <summary>
    /// Fills the bins' volumes; gives their sum before normalising, and their mean and variance about the signal's.
    /// </summary>
    private (double Total, double MeanC, double Variance) Weigh(double[] shares, double lossPerC)
    {
        Span<double> centresC = stackalloc double[Bins];
        TensorPrimitives.AddMultiply<double>(_edgesC.AsSpan(0, Bins), _edgesC.AsSpan(1), 0.5, centresC);
        TensorPrimitives.Multiply(centresC, lossPerC, _volumes);
        TensorPrimitives.Exp(_volumes, _volumes);
        TensorPrimitives.Multiply<double>(_volumes, shares, _volumes);
        var total = TensorPrimitives.Sum<double>(_volumes);
        TensorPrimitives.Divide(_volumes, total, _volumes);
        var meanC = TensorPrimitives.Dot<double>(_volumes, centresC);
        TensorPrimitives.Multiply<double>(centresC, centresC, centresC);
        return (total, meanC, Math.Max(0, TensorPrimitives.Dot<double>(_volumes, centresC) - meanC.Squared()));
    }

    // The temperature, on the scale of the edges, that this share of the bins' contents exceeds.
    private double Exceeded(double[] contents, double share)
    {
        var bin = Bins - 1;
        for (; bin > 0 && contents[bin] < share; bin--)
        {
            share -= contents[bin];
        }

        return double.Lerp(_edgesC[bin + 1], _edgesC[bin], Math.Min(1, share / contents[bin]));
    }
}
