using System.Numerics;
using System.Numerics.Tensors;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>
/// Each singlet's own frequency, phase, amplitude and width in one aligned transient, by a Gauss-Newton step from the
/// running average. The step is linear in the noise, so even a singlet barely above it scatters as its bound says.
/// </summary>
internal sealed class TransientFit(SamplingGrid grid, int peaks)
{
    // An amplitude that differs from the running average's by this share, and so many SDs, has truly changed.
    private const double SurpriseShare = 0.4;
    private const double SurpriseSds = 4;

    // With less than this share of it left, the singlet has gone.
    private const double VanishedShare = 0.4;

    // The share by which amplitudes and widths usually vary between transients.
    private const double UsualChange = 0.05;

    // A singlet so many SDs from its place is something else. It is allowed the first distance always, the second never.
    private const double StraySds = 5;
    private const double LeastStrayPpm = 0.04;
    private const double MostStrayPpm = 0.12;

    // A step is linear over this share of a line's decay rate.
    private const double LinearShare = 0.1;

    private readonly ComplexSignal _data = grid.NewSignal();
    private readonly double[] _step = new double[4 * peaks];
    private readonly double[] _amplitudes = new double[peaks];
    private readonly double[] _surprise = new double[peaks];
    private double[] _weights = grid.Ones;

    public LineModel Model { get; } = new(grid, peaks);

    /// <summary>
    /// Places the running average's lines, scaled and broadened as registration found, and gives the weighted sum of squares
    /// left.
    /// </summary>
    public double Place(ComplexSignal aligned, AveragedSinglets average, Alignment alignment, bool trustBaseline)
    {
        var gain = alignment.Gain.Magnitude;
        _weights = trustBaseline ? average.Weights : average.Ramp;
        _data.CopyFrom(aligned);
        _data.Add(average.Baseline, trustBaseline ? -gain : 0);
        if (average.Underlay.IsSeen)
        {
            _data.Add(average.Underlay.Signal, -gain);
        }

        Model.Gaussian = average.Model.Gaussian;
        for (var k = 0; k < peaks; k++)
        {
            var line = average.Model.Lines[k];
            Model.Lines[k] = new(line.Amplitude * gain, line.Hz, line.DecayPerS + alignment.ExtraDecayPerS);
        }

        return Model.Evaluate(_data, _weights);
    }

    /// <summary>Whether any singlet's amplitude lies far from the running average's, both in SDs and as a share of it.</summary>
    public bool HasSurprise => _surprise.AsSpan().ContainsAnyExcept(0.0);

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
        if (!Model.Solve(_step.AsSpan(0, 2 * peaks), 1e-9))
        {
            return false;
        }

        for (var k = 0; k < peaks; k++)
        {
            var (expected, change) = (Model.Lines[k].Amplitude.Magnitude, _step[LineModel.AmplitudeIndex(k)]);
            var sigma = Math.Sqrt(noiseVariance * Model.Equations.Variance(LineModel.AmplitudeIndex(k)));
            var surprises = Math.Abs(change) > SurpriseShare * expected && Math.Abs(change) > SurpriseSds * sigma;
            _surprise[k] = surprises ? change / sigma : 0;
            _amplitudes[k] = Math.Max(
                expected + (change * (surprises ? 1 : Scalars.Credence(sigma, UsualChange * expected))), 1e-3 * sigma);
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

        for (var k = 0; k < peaks; k++)
        {
            var (line, size) = (Model.Lines[k], _amplitudes[k]);
            var decay =
                line.DecayPerS + (_step[Model.DecayIndex(k)] / size * Credence(k, Model.DecayIndex(k), noiseVariance));
            var hz = line.Hz + (_step[Model.FrequencyIndex(k)] / (2 * Math.PI * size));
            var sigmaHz = Math.Sqrt(noiseVariance * Model.Equations.Variance(Model.FrequencyIndex(k))) / (2 * Math.PI * size);
            var vanished = _surprise[k] < 0 && size < VanishedShare * line.Amplitude.Magnitude;
            var strayed = Math.Abs(hz - average.Model.Lines[k].Hz)
                > Math.Max(LeastStrayPpm * grid.MHz, Math.Min(StraySds * sigmaHz, MostStrayPpm * grid.MHz));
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
        for (var k = 0; k < peaks; k++)
        {
            sum += _amplitudes[k].Squared() * Model.Energy(k);
        }

        return sum;
    }

    private double Credence(int singlet, int index, double noiseVariance) => Scalars.Credence(
        Math.Sqrt(noiseVariance * Model.Equations.Variance(index)) / _amplitudes[singlet],
        UsualChange * Math.PI * Model.WidthHz(singlet));

    // A step is linear only over a fraction of the line width; where a singlet has surely gone further, start again from there.
    private bool MoveCloser(AveragedSinglets average, double noiseVariance)
    {
        var moved = false;
        for (var k = 0; k < peaks; k++)
        {
            var (line, decay) = (Model.Lines[k], Math.PI * Model.WidthHz(k));
            var omega = _step[Model.FrequencyIndex(k)] / _amplitudes[k];
            if (average.Has(k) && _surprise[k] == 0 && Math.Abs(omega) > LinearShare * decay
                && Credence(k, Model.FrequencyIndex(k), noiseVariance) * Math.Abs(omega) > LinearShare * decay)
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
        var (size, unknowns) = (2 * peaks, _step.Length);
        Span<double> rows = stackalloc double[size * unknowns];
        for (var i = 0; i < size; i++)
        {
            var (isPhase, k) = Math.DivRem(i, peaks);
            var row = rows.Slice(i * unknowns, unknowns);
            row[isPhase == 1 ? LineModel.PhaseIndex(k) : Model.FrequencyIndex(k)] =
                1 / (_amplitudes[k] * (isPhase == 1 ? 1 : 2 * Math.PI));
            Model.Equations.Whiten(row);
            for (var j = 0; j <= i; j++)
            {
                covariance[i, j] = covariance[j, i] =
                    noiseVariance * TensorPrimitives.Dot<double>(row, rows.Slice(j * unknowns, unknowns));
            }
        }
    }
}
