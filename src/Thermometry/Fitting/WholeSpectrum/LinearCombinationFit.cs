using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Numerics;
using static ThermoMonitor.Thermometry.Fitting.WholeSpectrum.SpectrumModel;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// Fits a spectrum as a sum of basis spectra (Provencher 1993). It goes in two stages: what all signals share, and then their
/// own departures and the lineshape. The baseline is as stiff as the evidence allows, an idea from Wilson 2021.
/// </summary>
internal sealed class LinearCombinationFit
{
    private const double HighPpm = 4.0;
    private const double LowPpm = 0.2;
    private const double ClearOfWaterPpm = 0.35;

    // A brain's lines have died away in this many seconds times MHz.
    private const double Duration = 60;

    // Departures are bounded at so many of their SDs.
    private const double Leash = 4;

    private const double MostShiftPpm = 0.1;
    private const double NarrowestPpm = 0.002;
    private const double WidestPpm = 0.3;
    private const double DelaySigmaDegPerPpm = 5;

    // The lineshape's bumps lie this share of the line's 1/e time apart, and the first is expected to be this high.
    private const int Bumps = 6;
    private const double BumpSpacing = 0.6;
    private const double BumpSigma = 0.03;

    // The baseline's freedoms that are tried, as shares of the metabolites' tallest point.
    private const double StiffestShare = 3e-4;
    private const double LoosestShare = 0.1;
    private const double LeastLipidShare = 1e-3;
    private const double MostLipidShare = 1.1;

    private const double RatioDegreesOfFreedom = 8;

    // No model is better than this share of the tallest point, whatever the noise.
    private const double LeastNoiseShare = 1e-3;

    private readonly Located _start;
    private readonly FitWindow _window;
    private readonly List<Component> _components;
    private readonly SmoothBaseline _baseline;
    private readonly SpectrumModel _model;
    private readonly PenalisedFit _fit;
    private readonly double _noiseVariance;
    private readonly double _height;
    private double _waveShare = 16 * StiffestShare;
    private double _lipidShare = 64 * LeastLipidShare;

    /// <summary>Does the first stage.</summary>
    public LinearCombinationFit(Fid fid, BasisSet basis)
    {
        _start = SpectrumLocator.Locate(fid, basis);
        var (mhz, waterPpm) = (fid.FrequencyMHz, BasisSet.Ppm(_start.WaterHz, fid.FrequencyMHz));
        _window = new(_start.Fid, Math.Clamp(waterPpm - ClearOfWaterPpm, 3.5, HighPpm), LowPpm, Math.Max(0.3, Duration / mhz));
        _components = Components.For(basis, mhz);
        _baseline = new(_window, _start.WaterHz);
        Complex[][] signals = [.. _components.Select(each => each.Spectrum.Sample(mhz, _window.StepS, _window.Points))];
        _model = new(_window, signals, _baseline.Shapes, Bumps);
        _fit = new(_model);
        _height = _baseline.LessWater().Skip(_window.Data.Length / 10).Max(bin => bin.Magnitude);
        _noiseVariance = Math.Max(SpectralNoise.Variance(_start.Fid, _window), (LeastNoiseShare * _height).Squared());
        FitShared();
    }

    /// <summary>The squares that the first stage leaves: they tell which of two preparations of an FID is better.</summary>
    public double Misfit => _fit.Squares;

    private double[] X => _fit.X;

    public static SpectrumFit Of(Fid fid, BasisSet basis) => new LinearCombinationFit(fid, basis).Finish();

    /// <summary>Does the second stage.</summary>
    public SpectrumFit Finish()
    {
        FreeDepartures();
        for (var round = 0; round < 3; round++)
        {
            Reweigh();
            _fit.Minimize(mostSteps: round < 2 ? 4 : 25, tolerance: round < 2 ? 1 : 0.02);
        }

        _fit.Linearize();
        var metabolites = _window.NewColumn();
        foreach (var m in Indices(ComponentKind.Metabolite))
        {
            Columns.Add(metabolites, X[Amplitude(m)], _model.Jacobian[Amplitude(m)]);
        }

        return new SpectrumFit
        {
            Signals = new AmplitudeBounds(_fit, _components).Signals(),
            LinewidthHz = _model.LinewidthHz(),
            ShiftHz = _start.Match.ShiftHz + (X[Shift] / (2 * Math.PI)),
            PhaseDeg = double.RadiansToDegrees(Math.IEEERemainder(X[Phase], 2 * Math.PI)),
            Snr = metabolites.Max(bin => bin.Magnitude) / Math.Sqrt(_noiseVariance),
            ResidualOverNoise = Math.Sqrt(ResidualVariance() / _noiseVariance),
            Unexplained = Unexplained(metabolites),
            Conjugated = _start.Conjugated,
            Curves = () => FitCurves.Of(_window, _model, X, _components),
        };
    }

    private IEnumerable<int> Indices(ComponentKind kind) =>
        Enumerable.Range(0, _components.Count).Where(m => _components[m].Kind == kind);

    private void FitShared()
    {
        (X[Phase], X[Decay]) = (_start.Match.Phase.Phase, _start.Match.DecayPerS);
        (_fit.Lower[Phase], _fit.Upper[Phase], _fit.Lower[Decay], _fit.Upper[Decay]) = (X[Phase], X[Phase], X[Decay], X[Decay]);
        for (var m = 0; m < _components.Count; m++)
        {
            _fit.Free(Amplitude(m), _components[m].Kind == ComponentKind.Correction ? double.NegativeInfinity : 0);
        }

        for (var i = _model.Baseline(0); i < _model.Size; i++)
        {
            _fit.Free(i);
        }

        _fit.NoiseVariance = Math.Max(_noiseVariance, (0.02 * _height).Squared());
        SetBaseline(_waveShare, _lipidShare);
        _fit.Minimize(1, 0);

        var perPpm = Math.PI * _window.MHz;
        _fit.Free(Phase);
        _fit.Free(Shift, -2 * MostShiftPpm * perPpm, 2 * MostShiftPpm * perPpm);
        _fit.Free(Decay, 0, WidestPpm * perPpm);
        _fit.Free(Gaussian, 0, (WidestPpm * perPpm).Squared() / (4 * Math.Log(2)));
        _fit.Free(Delay);
        _fit.Precision[Delay] = (2 * perPpm / double.DegreesToRadians(DelaySigmaDegPerPpm)).Squared();
        SetRatios();
        _fit.Minimize(12, 0.5);
    }

    private void FreeDepartures()
    {
        void Allow(int index, double sigma, double least = double.NegativeInfinity)
        {
            _fit.Free(index, Math.Max(least, -Leash * sigma), Leash * sigma);
            _fit.Precision[index] = 1 / sigma.Squared();
        }

        var decayPerS = Math.PI * Math.Max(_model.LinewidthHz(), NarrowestPpm * _window.MHz);
        for (var m = 0; m < _components.Count; m++)
        {
            Allow(OwnShift(m), 2 * Math.PI * _components[m].ShiftSigmaPpm * _window.MHz);
            Allow(OwnDecay(m), _components[m].DecaySigmaPerS, least: -0.7 * decayPerS);
        }

        _model.SpaceBumps(BumpSpacing / decayPerS);
        for (var i = 0; i < 2 * Bumps; i++)
        {
            Allow(_model.Bump(0) + i, BumpSigma * Math.Pow(1 + (i / 2), 1.5));
        }
    }

    // The model's own errors count as noise, so that a spectrum with little noise is not fitted beyond what the model can do.
    private void Reweigh()
    {
        _fit.NoiseVariance = Math.Max(ResidualVariance(), (LeastNoiseShare * _height).Squared());
        SetRatios();
        _fit.Minimize(0, 0);
        _fit.Linearize();
        _lipidShare = Likeliest(_lipidShare, LeastLipidShare, MostLipidShare, 4, share => SetBaseline(_waveShare, share));
        _waveShare = Likeliest(_waveShare, StiffestShare, LoosestShare, 2, share => SetBaseline(share, _lipidShare));
    }

    // Walks from the present share, up or else down, while the evidence grows.
    private double Likeliest(double share, double least, double most, double factor, Action<double> set)
    {
        double Surprise(double tried)
        {
            set(tried);
            return tried >= least && tried <= most ? _fit.Surprise() : double.PositiveInfinity;
        }

        var (start, best) = (share, Surprise(share));
        foreach (var step in (ReadOnlySpan<double>)[factor, 1 / factor])
        {
            for (var goesOn = share == start; goesOn;)
            {
                var surprise = Surprise(share * step);
                (share, best, goesOn) = surprise < best ? (share * step, surprise, true) : (share, best, false);
            }
        }

        set(share);
        return share;
    }

    // Some forty parameters are determined by the data, and take their share of the noise with them.
    private double ResidualVariance() =>
        _fit.Squares / (2 * _window.Data.Length) / Math.Max(0.5, 1 - (20 / (_window.Data.Length * _window.Filled)));

    private void SetBaseline(double waveShare, double lipidShare)
    {
        for (var i = 0; i < 2 * _model.Baselines; i++)
        {
            _fit.Precision[_model.Baseline(0) + i] =
                1 / _baseline.Sigma(i / 2, waveShare * _height, lipidShare * _height).Squared();
        }
    }

    private void SetRatios()
    {
        _fit.Constraints.Clear();
        foreach (var prior in Components.PriorsFor(_components))
        {
            int[] others = [.. prior.Of.Select(Place).Where(place => place >= 0)];
            if (Place(prior.Name) is >= 0 and var own && others.Length > 0)
            {
                // What is too small to see leaves the other as unsure as the noise does.
                var unseen = Math.Sqrt(_fit.NoiseVariance / Columns.Dot(_model.Jacobian[others[0]], _model.Jacobian[others[0]]));
                var sum = others.Sum(place => X[place]);
                var sigma = prior.Sigma * (sum + (3 * unseen));

                // Student's t, by reweighting: an amplitude that is far off all the same loosens its own prior.
                var miss = (X[own] - (prior.Ratio * sum)) / sigma;
                sigma *= Math.Sqrt(1 + (miss * miss / RatioDegreesOfFreedom));
                var row = new double[_model.Size];
                row[own] = 1 / sigma;
                Array.ForEach(others, place => row[place] = -prior.Ratio / sigma);
                _fit.Constraints.Add(row);
            }
        }

        int Place(string name) => _components.FindIndex(each => each.Name == name) is >= 0 and var m ? Amplitude(m) : -1;
    }

    private double Unexplained(Complex[] metabolites)
    {
        var weights = SpectrumLocator.NarrowWeights(_window);
        double Energy(Complex[] bins) => _window.Invert(bins, 0.2).Zip(weights, (value, weight) => weight * value.Power()).Sum();
        var noise = 2 * _noiseVariance * _window.Data.Length * weights.Sum() / _window.Points * _window.BinHz * _window.StepS;
        var left = Math.Max(0, Energy(_model.Residual) - (1.2 * noise));
        return left / (left + Energy(metabolites) + double.Epsilon);
    }
}
