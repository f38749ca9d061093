using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>
/// The multiplets under and between the singlets of a running average. They take the singlets' shift, phase and lineshape,
/// and their amplitudes come from a non-negative fit in which every singlet is free to move. Allocates nothing.
/// </summary>
internal sealed class Underlay
{
    // The landmarks begin to be believed once they explain so many noise variances, and this share of the singlets' energy.
    private const double LeastGain = 15;
    private const double LeastShare = 0.005;

    // A singlet's amplitude, phase, decay and frequency.
    private const int PerLine = 4;

    private readonly SamplingGrid _grid;
    private readonly ReferencePeaks _peaks;
    private readonly IReadOnlyList<PatternPart> _parts;
    private readonly Complex[][] _signals, _columns;
    private readonly Complex[] _data;
    private readonly ComplexSignal _envelope, _shape;
    private readonly double[][] _matrix;
    private readonly double[] _roots, _slope, _lower, _upper, _solution;
    private readonly BoundedQuadratic _quadratic;

    public Underlay(SamplingGrid grid, ReferencePeaks peaks, BrainPattern pattern)
    {
        (_grid, _peaks, _parts) = (grid, peaks, pattern.Parts);
        var band = Band.Singlets(0, waterHz: Band.OffsetHz(BasisSet.CarrierPpm, grid.MHz), grid);
        var size = _parts.Count + (PerLine * peaks.Count) + 1;
        _signals = [.. _parts.Select(part => BrainPattern.InBand(part.Lines, band, 0, grid))];
        _columns = [.. Enumerable.Range(0, size).Select(_ => new Complex[grid.Count])];
        (Signal, _envelope, _shape) = (grid.NewSignal(), grid.NewSignal(), grid.NewSignal());
        (_data, _roots, _matrix, _quadratic) = (new Complex[grid.Count], new double[grid.Count], Columns.Square(size), new(size));
        (_slope, _lower, _upper, _solution) = (new double[size], new double[size], new double[size], new double[size]);
    }

    /// <summary>All zeros unless <see cref="IsSeen"/>.</summary>
    public ComplexSignal Signal { get; }

    public bool IsSeen { get; private set; }

    public void Clear()
    {
        Signal.Clear();
        IsSeen = false;
    }

    /// <summary>Estimates it afresh, from a model that has just been fitted to the average less <see cref="Signal"/>.</summary>
    /// <param name="model">The singlets.</param>
    /// <param name="weights">Those of its fit.</param>
    /// <param name="priors">Likewise.</param>
    /// <param name="noiseVariance">With whatever else the fit cannot explain.</param>
    public void Estimate(LineModel model, double[] weights, ReadOnlySpan<LinePrior> priors, double noiseVariance)
    {
        for (var n = 0; n < _data.Length; n++)
        {
            _roots[n] = Math.Sqrt(weights[n]);
            _data[n] = (model.Residual[n] + Signal[n]) * _roots[n];
        }

        _grid.FillGaussian(model.Gaussian, _envelope);
        var singletEnergy = FillSinglets(model);
        FillParts(model, priors);
        for (var i = 0; i < _columns.Length; i++)
        {
            (_slope[i], _lower[i]) = (Columns.Dot(_columns[i], _data), i < _parts.Count ? 0 : double.NegativeInfinity);
            for (var j = 0; j <= i; j++)
            {
                _matrix[i][j] = _matrix[j][i] = Columns.Dot(_columns[i], _columns[j]);
            }

            _matrix[i][i] += 1e-100;
        }

        AddPriors(model, priors, noiseVariance);
        var gain = Explained(BrainPattern.Landmarks) - Explained(0);
        var belief = Scalars.SmoothStep((gain / Math.Max(LeastGain * noiseVariance, LeastShare * singletEnergy)) - 1);
        Clear();
        IsSeen = belief > 0 && !double.IsNaN(Explained(_parts.Count));
        for (var m = 0; IsSeen && m < _parts.Count; m++)
        {
            for (var n = 0; n < _data.Length; n++)
            {
                Signal[n] += belief * _solution[m] * _signals[m][n] * _shape[n];
            }
        }
    }

    // The energy that the singlets and the first so many parts account for.
    private double Explained(int parts)
    {
        for (var i = 0; i < _upper.Length; i++)
        {
            _upper[i] = i >= parts && i < _parts.Count ? 0 : double.PositiveInfinity;
        }

        return _quadratic.Solve(_matrix, _slope, _lower, _upper, _solution) ? Columns.Dot(_solution, _slope) : double.NaN;
    }

    private double FillSinglets(LineModel model)
    {
        var (gaussian, energy) = (_columns[^1], 0.0);
        Array.Clear(gaussian);
        for (var k = 0; k < _peaks.Count; k++)
        {
            var (line, first) = (model.Lines[k], _parts.Count + (PerLine * k));
            _shape.Modulate(_envelope, line.Amplitude, _grid.Pole(line.Hz, line.DecayPerS));
            for (var n = 0; n < _data.Length; n++)
            {
                var (value, timeS) = (_shape[n] * _roots[n], _grid.Times[n]);
                var turned = new Complex(-value.Imaginary, value.Real);
                (_columns[first][n], _columns[first + 1][n]) = (value, turned);
                (_columns[first + 2][n], _columns[first + 3][n]) = (-timeS * value, 2 * Math.PI * timeS * turned);
                gaussian[n] -= timeS * timeS * value;
                energy += value.Power();
            }
        }

        return energy;
    }

    // The priors are centred on the singlets' weighted mean shift and decay.
    private void FillParts(LineModel model, ReadOnlySpan<LinePrior> priors)
    {
        var phase = Complex.Zero;
        foreach (var line in model.Lines)
        {
            phase += line.Amplitude * line.Amplitude.Magnitude;
        }

        var shiftHz = priors[0].Hz - Band.OffsetHz(_peaks[0].Ppm, _grid.MHz);
        _shape.Modulate(_envelope, phase.Unit(), _grid.Pole(shiftHz, priors[0].DecayPerS));
        for (var m = 0; m < _parts.Count; m++)
        {
            for (var n = 0; n < _data.Length; n++)
            {
                _columns[m][n] = _signals[m][n] * _shape[n] * _roots[n];
            }
        }
    }

    private void AddPriors(LineModel model, ReadOnlySpan<LinePrior> priors, double noiseVariance)
    {
        void Expect(int index, double value, double sigma)
        {
            _matrix[index][index] += noiseVariance / sigma.Squared();
            _slope[index] += noiseVariance * value / sigma.Squared();
        }

        for (var k = 0; k < _peaks.Count; k++)
        {
            var (line, prior, first) = (model.Lines[k], priors[k], _parts.Count + (PerLine * k));
            Expect(first + 2, prior.DecayPerS - line.DecayPerS, prior.SigmaDecayPerS);
            Expect(first + 3, prior.Hz - line.Hz, prior.SigmaHz);
        }

        for (var m = 0; m < _parts.Count; m++)
        {
            if (_parts[m].Usual is var (ratio, sigma))
            {
                var concentration = 1e-30;
                for (var k = 0; k < _peaks.Count; k++)
                {
                    concentration += _peaks[k].Metabolite is { } singlet && singlet == (_parts[m].Follows ?? singlet)
                        ? model.Lines[k].Amplitude.Magnitude / BrainPattern.Protons(singlet)
                        : 0;
                }

                Expect(m, ratio * concentration, sigma * concentration);
            }
        }
    }
}
