using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// The spectrum exp(iφ₀ + iφ₁f) FT[L(t) Σ aₘ bₘ(t) exp(iωₘt - γₘt)] + baseline, and its Jacobian. The shared lineshape L is
/// a Voigt decay times one plus a few smooth complex bumps, which follow a poor shim or eddy currents.
/// </summary>
internal sealed class SpectrumModel
{
    // The places of the shared parameters. Shifts are in radians a second.
    public const int Phase = 0, Delay = 1, Shift = 2, Decay = 3, Gaussian = 4;

    private const int Shared = 5;

    private readonly FitWindow _window;
    private readonly Complex[][] _signals;
    private readonly Complex[][] _shaped;
    private readonly double[][] _bumps;
    private readonly Complex[] _voigt, _lineshape, _sum, _series, _turn, _column;
    private readonly double _pivotHz;

    public SpectrumModel(FitWindow window, Complex[][] signals, IReadOnlyList<Complex[]> baseline, int bumps)
    {
        (_window, _signals, Baselines, Bumps) = (window, signals, baseline.Count, bumps);
        Complex[] NewSeries() => new Complex[window.Points];
        (_voigt, _lineshape, _sum, _series) = (NewSeries(), NewSeries(), NewSeries(), NewSeries());
        (_turn, _column, Peaks, Residual) = (window.NewColumn(), window.NewColumn(), window.NewColumn(), window.NewColumn());
        _shaped = Array.ConvertAll(signals, _ => NewSeries());
        _bumps = [.. Enumerable.Range(0, bumps).Select(_ => new double[window.Points])];
        _pivotHz = window.Hz(window.Data.Length * 2 / 5);
        Jacobian = [.. Enumerable.Range(0, Size).Select(_ => window.NewColumn())];
        for (var shape = 0; shape < baseline.Count; shape++)
        {
            SetPair(Baseline(shape), baseline[shape]);
        }
    }

    public int Bumps { get; }

    public int Baselines { get; }

    public int Size => Baseline(Baselines);

    public Complex[][] Jacobian { get; }

    /// <summary>The model without its baseline.</summary>
    public Complex[] Peaks { get; }

    public Complex[] Residual { get; }

    /// <summary>The phase of each bin.</summary>
    public IReadOnlyList<Complex> Turn => _turn;

    public static int Amplitude(int component) => Shared + (3 * component);

    public static int OwnShift(int component) => Amplitude(component) + 1;

    public static int OwnDecay(int component) => Amplitude(component) + 2;

    /// <summary>The place of a real part; the imaginary part follows it.</summary>
    public int Bump(int bump) => Amplitude(_signals.Length) + (2 * bump);

    public int Baseline(int shape) => Bump(Bumps) + (2 * shape);

    /// <summary>Sets the bumps one spacing apart. None reaches time zero, so they change no area.</summary>
    public void SpaceBumps(double spacingS)
    {
        for (var bump = 0; bump < Bumps; bump++)
        {
            for (var n = 0; n < _window.Points; n++)
            {
                var distance = (n * _window.StepS / spacingS) - bump - 1;
                var (rise, fall) = (Scalars.SmoothStep(distance + 1), bump == Bumps - 1 ? 0 : Scalars.SmoothStep(distance));
                _bumps[bump][n] = rise - fall;
            }
        }
    }

    /// <summary>Sets <see cref="Peaks"/> and <see cref="Residual"/>, and gives the sum of squares.</summary>
    public double Evaluate(double[] x)
    {
        for (var n = 0; n < _window.Points; n++)
        {
            var (timeS, shape) = (n * _window.StepS, Complex.One);
            for (var bump = 0; bump < Bumps; bump++)
            {
                shape += new Complex(x[Bump(bump)], x[Bump(bump) + 1]) * _bumps[bump][n];
            }

            // The floor keeps out subnormal numbers.
            var fall = Math.Min(60, (x[Decay] + (x[Gaussian] * timeS)) * timeS);
            _voigt[n] = Complex.FromPolarCoordinates(Math.Exp(-fall), x[Shift] * timeS);
            (_lineshape[n], _sum[n]) = (_voigt[n] * shape, 0);
        }

        for (var m = 0; m < _signals.Length; m++)
        {
            var (signal, shaped, amplitude) = (_signals[m], _shaped[m], x[Amplitude(m)]);
            var (step, own) = (Complex.Exp(new Complex(-x[OwnDecay(m)], x[OwnShift(m)]) * _window.StepS), Complex.One);
            for (var n = 0; n < shaped.Length; n++, own *= step)
            {
                shaped[n] = signal[n] * own;
                _sum[n] += amplitude * shaped[n];
            }
        }

        for (var k = 0; k < _turn.Length; k++)
        {
            _turn[k] = Complex.FromPolarCoordinates(1, x[Phase] + (x[Delay] * Omega(k)));
        }

        Transform(_sum, _lineshape, 0, Peaks);
        _window.Data.CopyTo(Residual, 0);
        Columns.Add(Residual, -1, Peaks);
        for (var shape = 0; shape < Baselines; shape++)
        {
            Columns.Add(Residual, -new Complex(x[Baseline(shape)], x[Baseline(shape) + 1]), Jacobian[Baseline(shape)]);
        }

        return Columns.Dot(Residual, Residual);
    }

    /// <summary>Fills the Jacobian at the parameters last evaluated.</summary>
    public void Differentiate(double[] x)
    {
        for (var k = 0; k < Peaks.Length; k++)
        {
            Jacobian[Phase][k] = Complex.ImaginaryOne * Peaks[k];
            Jacobian[Delay][k] = Jacobian[Phase][k] * Omega(k);
        }

        SetShiftAndDecay(Shift, _sum, 1);
        Transform(_sum, _lineshape, 2, _column);
        Columns.Set(Jacobian[Gaussian], -1, _column);
        for (var m = 0; m < _signals.Length; m++)
        {
            Transform(_shaped[m], _lineshape, 0, Jacobian[Amplitude(m)]);
            SetShiftAndDecay(OwnShift(m), _shaped[m], x[Amplitude(m)]);
        }

        for (var bump = 0; bump < Bumps; bump++)
        {
            for (var n = 0; n < _series.Length; n++)
            {
                _series[n] = _sum[n] * _bumps[bump][n];
            }

            Transform(_series, _voigt, 0, _column);
            SetPair(Bump(bump), _column);
        }
    }

    /// <summary>The width at half height of the lineshape last evaluated.</summary>
    public double LinewidthHz()
    {
        double Height(double hz)
        {
            var (step, phasor) = (Complex.FromPolarCoordinates(1, -2 * Math.PI * hz * _window.StepS), Complex.One);
            var sum = -0.5;
            for (var n = 0; n < _lineshape.Length; n++, phasor *= step)
            {
                sum += (_lineshape[n] * Complex.Conjugate(_voigt[n].Unit()) * phasor).Real;
            }

            return sum;
        }

        var half = Height(0) / 2;
        double Edge(double outside)
        {
            var inside = 0.0;
            for (var i = 0; i < 12; i++)
            {
                var middle = (inside + outside) / 2;
                (inside, outside) = Height(middle) > half ? (middle, outside) : (inside, middle);
            }

            return inside;
        }

        return Edge(0.4 * _window.MHz) - Edge(-0.4 * _window.MHz);
    }

    private double Omega(int bin) => 2 * Math.PI * (_window.Hz(bin) - _pivotHz);

    private void SetPair(int index, Complex[] column)
    {
        Columns.Set(Jacobian[index], 1, column);
        Columns.Set(Jacobian[index + 1], Complex.ImaginaryOne, column);
    }

    private void SetShiftAndDecay(int index, Complex[] signal, double amplitude)
    {
        Transform(signal, _lineshape, 1, _column);
        Columns.Set(Jacobian[index], new(0, amplitude), _column);
        Columns.Set(Jacobian[index + 1], -amplitude, _column);
    }

    private void Transform(Complex[] signal, Complex[] shape, int powerOfTime, Complex[] into)
    {
        var stepS = _window.StepS;
        for (var n = 0; n < _series.Length; n++)
        {
            _series[n] = signal[n] * shape[n] * powerOfTime switch { 0 => 1, 1 => n * stepS, _ => n * stepS * n * stepS };
        }

        _window.Transform(_series, into);
        for (var k = 0; k < into.Length; k++)
        {
            into[k] *= _turn[k];
        }
    }
}
