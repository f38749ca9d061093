using System.Numerics;
using System.Numerics.Tensors;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>
/// Each singlet's own frequency, phase, amplitude and width in one aligned transient, by a Gauss-Newton step from the
/// running average. The step is linear in the noise, so even a singlet barely above it scatters as its bound says, with no outliers.
/// </summary>
internal sealed class TransientFit(SamplingGrid grid)
{
    private const int Unknowns = 4 * Singlet.Count;

    private readonly ComplexSignal _data = grid.NewSignal();
    private readonly double[] _step = new double[Unknowns];
    private readonly double[] _amplitudes = new double[Singlet.Count];
    private readonly double[] _surprise = new double[Singlet.Count];
    private double[] _weights = grid.Ones;

    public LineModel Model { get; } = new(grid, Singlet.Count);

    /// <summary>
    /// Places the running average's lines, scaled and broadened as registration found, and gives the weighted sum of squares left.
    /// </summary>
    public double Place(ComplexSignal aligned, AveragedSinglets average, Alignment alignment, bool trustBaseline)
    {
        var gain = alignment.Gain.Magnitude;
        _weights = trustBaseline ? average.Weights : average.Ramp;
        _data.CopyFrom(aligned);
        _data.Add(average.Baseline, trustBaseline ? -gain : 0);
        Model.Gaussian = average.Model.Gaussian;
        for (var k = 0; k < Singlet.Count; k++)
        {
            var line = average.Model.Lines[k];
            Model.Lines[k] = new(line.Amplitude * gain, line.Hz, line.DecayPerS + alignment.ExtraDecayPerS);
        }

        return Model.Evaluate(_data, _weights);
    }

    /// <summary>
    /// How many SDs a singlet's amplitude lies from the running average's, when that is also a large part of it; else zero.
    /// </summary>
    public double Surprise(int singlet) => _surprise[singlet];

    /// <summary>Fills in the singlets and their covariance. False if the data do not determine them.</summary>
    public bool Measure(
        AveragedSinglets average,
        double originHz,
        Complex phase,
        ReadOnlySpan<Complex> phaseOrigins,
        double noiseVariance,
        Measurement into)
    {
        Model.Linearize(_weights);
        if (!Model.Solve(_step.AsSpan(0, 2 * Singlet.Count), 1e-9))
        {
            return false;
        }

        for (var k = 0; k < Singlet.Count; k++)
        {
            var (expected, change) = (Model.Lines[k].Amplitude.Magnitude, _step[LineModel.AmplitudeIndex(k)]);
            var sigma = Math.Sqrt(noiseVariance * Model.Equations.Variance(LineModel.AmplitudeIndex(k)));
            _surprise[k] = Math.Abs(change) > 0.4 * expected && Math.Abs(change) > 4 * sigma ? change / sigma : 0;
            _amplitudes[k] = Math.Max(
                expected + (change * (_surprise[k] != 0 ? 1 : Scalars.Credence(sigma, 0.05 * expected))), 1e-3 * sigma);
        }

        for (var pass = 0; pass < 4; pass++)
        {
            if (!Model.Solve(_step, 1e-9))
            {
                return false;
            }

            if (pass == 3 || !MoveCloser(average, noiseVariance))
            {
                break;
            }

            Model.Evaluate(_data, _weights);
            Model.Linearize(_weights);
        }

        for (var k = 0; k < Singlet.Count; k++)
        {
            var (line, size) = (Model.Lines[k], _amplitudes[k]);
            var decay =
                line.DecayPerS + (_step[Model.DecayIndex(k)] / size * Credence(k, Model.DecayIndex(k), 0.05, noiseVariance));
            var hz = line.Hz + (_step[Model.FrequencyIndex(k)] / (2 * Math.PI * size));
            var sigmaHz = Math.Sqrt(noiseVariance * Model.Equations.Variance(Model.FrequencyIndex(k))) / (2 * Math.PI * size);
            var vanished = _surprise[k] < 0 && size < 0.4 * line.Amplitude.Magnitude;
            var strayed =
                Math.Abs(hz - average.Model.Lines[k].Hz) > Math.Max(0.04 * grid.MHz, Math.Min(5 * sigmaHz, 0.12 * grid.MHz));
            into.Singlets[k] = new SingletMeasure(
                average.Has(k) && !vanished && !strayed,
                originHz + hz,
                (phase * line.Amplitude * Complex.Conjugate(phaseOrigins[k])).Phase + (_step[LineModel.PhaseIndex(k)] / size),
                size,
                Math.Sqrt(noiseVariance * Model.Equations.Variance(LineModel.AmplitudeIndex(k))),
                (line with { DecayPerS = Math.Max(0.1, decay) }).WidthHz(Model.Gaussian));
        }

        // Near the noise, registration itself is no longer linear; the factor is from simulation, and is 1.01 at ordinary SNR.
        FillCovariance(noiseVariance * (1 + (6 / Math.Max(25, SignalEnergy() / noiseVariance))), into.Covariance);
        return true;
    }

    private double SignalEnergy()
    {
        var sum = 0.0;
        for (var k = 0; k < Singlet.Count; k++)
        {
            sum += _amplitudes[k].Squared() * Model.Energy(k);
        }

        return sum;
    }

    private double Credence(int singlet, int index, double usualShareOfDecay, double noiseVariance) => Scalars.Credence(
        Math.Sqrt(noiseVariance * Model.Equations.Variance(index)) / _amplitudes[singlet],
        usualShareOfDecay * Math.PI * Model.WidthHz(singlet));

    // A step is linear only over a fraction of the line width; where a singlet has surely gone further, start again from there.
    private bool MoveCloser(AveragedSinglets average, double noiseVariance)
    {
        var moved = false;
        for (var k = 0; k < Singlet.Count; k++)
        {
            var (line, decay) = (Model.Lines[k], Math.PI * Model.WidthHz(k));
            var omega = _step[Model.FrequencyIndex(k)] / _amplitudes[k];
            if (average.Has(k) && _surprise[k] == 0 && Math.Abs(omega) > 0.1 * decay
                && Credence(k, Model.FrequencyIndex(k), 0.05, noiseVariance) * Math.Abs(omega) > 0.1 * decay)
            {
                var turn = Complex.FromPolarCoordinates(1, Math.Clamp(_step[LineModel.PhaseIndex(k)] / _amplitudes[k], -1, 1));
                Model.Lines[k] = line with
                {
                    Hz = line.Hz + (Math.Clamp(omega, -decay, decay) / (2 * Math.PI)),
                    Amplitude = line.Amplitude * turn,
                };
                moved = true;
            }
        }

        return moved;
    }

    private void FillCovariance(double noiseVariance, double[,] covariance)
    {
        const int Size = 2 * Singlet.Count;
        Span<double> rows = stackalloc double[Size * Unknowns];
        for (var i = 0; i < Size; i++)
        {
            var (isPhase, k) = Math.DivRem(i, Singlet.Count);
            var row = rows.Slice(i * Unknowns, Unknowns);
            row[isPhase == 1 ? LineModel.PhaseIndex(k) : Model.FrequencyIndex(k)] =
                1 / (_amplitudes[k] * (isPhase == 1 ? 1 : 2 * Math.PI));
            Model.Equations.Whiten(row);
            for (var j = 0; j <= i; j++)
            {
                covariance[i, j] = covariance[j, i] =
                    noiseVariance * TensorPrimitives.Dot<double>(row, rows.Slice(j * Unknowns, Unknowns));
            }
        }
    }
}
