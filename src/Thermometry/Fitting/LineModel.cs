using System.Numerics;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>
/// Voigt lines, and their least-squares problem linearised about the present values. Every derivative is a line's own
/// shape times a power of t, so the normal equations follow from a few moments and no Jacobian is ever stored.
/// </summary>
/// <remarks>
/// The unknowns of K lines are, in order: each one's change of amplitude along and across its phase (2K); each one's
/// change of decay and of angular frequency, both times its amplitude (2K); the change of the shared Gaussian.
/// </remarks>
internal sealed class LineModel
{
    private const int Powers = 5;

    private readonly SamplingGrid _grid;
    private readonly ComplexSignal _envelope;
    private readonly ComplexSignal[] _shapes;
    private readonly Complex[] _gram;
    private readonly Complex[] _projections;
    private double _envelopeGaussian = double.NaN;

    public LineModel(SamplingGrid grid, int count)
    {
        _grid = grid;
        _envelope = grid.NewSignal();
        _shapes = [.. Enumerable.Range(0, count).Select(_ => grid.NewSignal())];
        _gram = new Complex[count * count * Powers];
        _projections = new Complex[count * Powers];
        Residual = grid.NewSignal();
        Lines = new Line[count];
        Equations = new NormalEquations(Unknowns);
        Gradient = new double[Unknowns];
    }

    public Line[] Lines { get; }

    public double Gaussian { get; set; }

    /// <summary>The data less the lines, as of the last <see cref="Evaluate"/>.</summary>
    public ComplexSignal Residual { get; }

    public NormalEquations Equations { get; }

    public double[] Gradient { get; }

    public int Unknowns => (4 * Lines.Length) + 1;

    public static int AmplitudeIndex(int line) => 2 * line;

    public static int PhaseIndex(int line) => (2 * line) + 1;

    public int DecayIndex(int line) => 2 * (Lines.Length + line);

    public int FrequencyIndex(int line) => DecayIndex(line) + 1;

    public double WidthHz(int line) => Lines[line].WidthHz(Gaussian);

    /// <summary>
    /// Σ w |shape|², as of the last <see cref="Linearize"/>: noise variance over this is an amplitude's variance.
    /// </summary>
    public double Energy(int line) => Gram(line, line, 0).Real;

    /// <summary>What the weights leave of a line's information on its frequency, its phase being free.</summary>
    public double FrequencyInformation(int line, double[] weights)
    {
        Span<Complex> m = stackalloc Complex[Powers];
        ComplexSignal.Moments(_shapes[line], _shapes[line], weights, _grid.Times, m);
        return m[2].Real - (m[1].Real.Squared() / m[0].Real);
    }

    /// <summary>Finds the residual, and gives its weighted sum of squares.</summary>
    public double Evaluate(ComplexSignal data, double[] weights)
    {
        if (_envelopeGaussian != Gaussian)
        {
            _grid.FillGaussian(_envelopeGaussian = Gaussian, _envelope);
        }

        Residual.CopyFrom(data);
        for (var k = 0; k < Lines.Length; k++)
        {
            _shapes[k].Modulate(_envelope, Lines[k].Amplitude.Unit(), _grid.Pole(Lines[k].Hz, Lines[k].DecayPerS));
            Residual.Add(_shapes[k], -Lines[k].Amplitude.Magnitude);
        }

        return Residual.Energy(weights);
    }

    /// <summary>Fills <see cref="Equations"/> and <see cref="Gradient"/> for the last <see cref="Evaluate"/>.</summary>
    public void Linearize(double[] weights)
    {
        var count = Lines.Length;
        Span<double> amplitudes = stackalloc double[count];
        for (var k = 0; k < count; k++)
        {
            amplitudes[k] = Lines[k].Amplitude.Magnitude;
            ComplexSignal.Moments(_shapes[k], Residual, weights, _grid.Times, _projections.AsSpan(k * Powers, Powers));
            for (var l = 0; l <= k; l++)
            {
                ComplexSignal.Moments(
                    _shapes[k], _shapes[l], weights, _grid.Times, _gram.AsSpan(((k * count) + l) * Powers, Powers));
            }
        }

        // The complex columns are shape and t × shape; the real unknowns multiply them by 1 and i, and by -1 and i.
        var last = Unknowns - 1;
        for (var i = 0; i < 2 * count; i++)
        {
            var (p, k) = Math.DivRem(i, count);
            var sign = p == 0 ? 1 : -1;
            var withGaussian = Complex.Zero;
            for (var j = 0; j <= i; j++)
            {
                var (q, l) = Math.DivRem(j, count);
                var (moment, other) = (Gram(k, l, p + q), q == 0 ? 1 : -1);
                Equations[2 * i, 2 * j] = sign * other * moment.Real;
                Equations[2 * i, (2 * j) + 1] = -sign * moment.Imaginary;
                Equations[(2 * i) + 1, 2 * j] = other * moment.Imaginary;
                Equations[(2 * i) + 1, (2 * j) + 1] = moment.Real;
            }

            for (var l = 0; l < count; l++)
            {
                withGaussian -= amplitudes[l] * Gram(k, l, p + 2);
            }

            (Equations[last, 2 * i], Equations[last, (2 * i) + 1]) = (sign * withGaussian.Real, withGaussian.Imaginary);
            var projection = _projections[(k * Powers) + p];
            (Gradient[2 * i], Gradient[(2 * i) + 1]) = (sign * projection.Real, projection.Imaginary);
        }

        Equations[last, last] = Gradient[last] = 0;
        for (var k = 0; k < count; k++)
        {
            Gradient[last] -= amplitudes[k] * _projections[(k * Powers) + 2].Real;
            for (var l = 0; l < count; l++)
            {
                Equations[last, last] += amplitudes[k] * amplitudes[l] * Gram(k, l, 4).Real;
            }
        }
    }

    /// <summary>Solves for the leading unknowns, the rest staying as they are. False if the data do not determine them.</summary>
    public bool Solve(Span<double> step, double damping = 0)
    {
        if (!Equations.Factor(step.Length, damping))
        {
            return false;
        }

        Gradient.AsSpan(0, step.Length).CopyTo(step);
        Equations.Solve(step);
        return true;
    }

    /// <summary>Sets the amplitudes and phases to their best values for the present shapes.</summary>
    public void FitAmplitudes(ComplexSignal data, double[] weights)
    {
        Evaluate(data, weights);
        Linearize(weights);
        Span<double> step = stackalloc double[2 * Lines.Length];
        for (var k = Solve(step, 1e-9) ? 0 : Lines.Length; k < Lines.Length; k++)
        {
            Lines[k] = Lines[k] with { Amplitude = Stepped(k, step) };
        }
    }

    /// <summary>A line's amplitude after a step.</summary>
    public Complex Stepped(int line, ReadOnlySpan<double> step) =>
        Lines[line].Amplitude + (Lines[line].Amplitude.Unit() * new Complex(step[AmplitudeIndex(line)], step[PhaseIndex(line)]));

    private Complex Gram(int k, int l, int power) => k >= l
        ? _gram[(((k * Lines.Length) + l) * Powers) + power]
        : Complex.Conjugate(_gram[(((l * Lines.Length) + k) * Powers) + power]);
}
