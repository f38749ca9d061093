using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// Levenberg-Marquardt within bounds, on squares over the noise's variance plus Gaussian priors that are centred on zero.
/// </summary>
internal sealed class PenalisedFit(SpectrumModel model)
{
    private readonly int _size = model.Size;
    private readonly BoundedQuadratic _quadratic = new(model.Size);
    private readonly double[][] _gram = Columns.Square(model.Size), _hessian = Columns.Square(model.Size);
    private readonly double[] _slope = new double[model.Size], _gradient = new double[model.Size];
    private readonly NormalEquations _factor = new(model.Size);
    private readonly List<int> _free = [];

    public double[] X { get; } = new double[model.Size];

    /// <summary>A parameter is fixed while its bounds are equal, as all are at first.</summary>
    public double[] Lower { get; } = new double[model.Size];

    public double[] Upper { get; } = new double[model.Size];

    /// <summary>One over each parameter's prior variance.</summary>
    public double[] Precision { get; } = new double[model.Size];

    /// <summary>Combinations of parameters that are each expected to be zero, with an SD of one.</summary>
    public List<double[]> Constraints { get; } = [];

    /// <summary>Of one real component of a bin.</summary>
    public double NoiseVariance { get; set; } = 1;

    public double Squares { get; private set; }

    public double Cost => (Squares / NoiseVariance) + Penalty(X);

    public void Free(int index, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        (Lower[index], Upper[index]) = (lower, upper);

    /// <summary>Steps until the cost falls by less than <paramref name="tolerance"/>.</summary>
    public void Minimize(int mostSteps, double tolerance)
    {
        double[] step = new double[_size], trial = new double[_size], below = new double[_size], above = new double[_size];
        var damping = 1e-4;
        Squares = model.Evaluate(X);
        for (var iteration = 0; iteration < mostSteps; iteration++)
        {
            Linearize();
            var (before, after, squares) = (Cost, double.NaN, 0.0);
            for (; !(after <= before) && damping < 1e3; damping *= after <= before ? 0.2 : 20)
            {
                Assemble(damping);
                for (var i = 0; i < _size; i++)
                {
                    (below[i], above[i]) = (Lower[i] - X[i], Upper[i] - X[i]);
                }

                if (_quadratic.Solve(_hessian, _gradient, below, above, step))
                {
                    for (var i = 0; i < _size; i++)
                    {
                        trial[i] = Math.Clamp(X[i] + step[i], Lower[i], Upper[i]);
                    }

                    squares = model.Evaluate(trial);
                    after = (squares / NoiseVariance) + Penalty(trial);
                }
            }

            if (!(after <= before))
            {
                model.Evaluate(X);
                return;
            }

            trial.CopyTo(X, 0);
            Squares = squares;
            if (before - after < tolerance)
            {
                return;
            }
        }
    }

    /// <summary>Takes the Jacobian at <see cref="X"/>, for <see cref="Factor"/> and what follows it.</summary>
    public void Linearize()
    {
        model.Differentiate(X);
        for (var i = 0; i < _size; i++)
        {
            _slope[i] = Columns.Dot(model.Jacobian[i], model.Residual);
            for (var j = 0; j <= i && Lower[i] < Upper[i]; j++)
            {
                _gram[i][j] = _gram[j][i] = Lower[j] < Upper[j] ? Columns.Dot(model.Jacobian[i], model.Jacobian[j]) : 0;
            }
        }
    }

    /// <summary>Factors the curvature over the parameters that lie within their bounds, and any others that are named.</summary>
    public bool Factor(params ReadOnlySpan<int> others)
    {
        Assemble(0);
        _free.Clear();
        for (var i = 0; i < _size; i++)
        {
            if ((Lower[i] < X[i] && X[i] < Upper[i]) || others.Contains(i))
            {
                _free.Add(i);
                for (var j = 0; j < _free.Count; j++)
                {
                    _factor[_free.Count - 1, j] = _hessian[i][_free[j]];
                }
            }
        }

        return _factor.Factor(_free.Count, 1e-12);
    }

    /// <summary>The factored curvature's inverse times a vector.</summary>
    public double[] Solve(double[] vector)
    {
        double[] packed = [.. _free.Select(i => vector[i])], whole = new double[_size];
        _factor.Solve(packed);
        for (var j = 0; j < packed.Length; j++)
        {
            whole[_free[j]] = packed[j];
        }

        return whole;
    }

    /// <summary>
    /// Twice the negative log of the evidence for the present priors, to within a constant (MacKay 1992), by Laplace's
    /// approximation about the last linearisation.
    /// </summary>
    public double Surprise()
    {
        if (!Factor())
        {
            return double.PositiveInfinity;
        }

        var surprise = Cost - Columns.Dot(_gradient, Solve(_gradient));
        for (var j = 0; j < _free.Count; j++)
        {
            surprise -= Precision[_free[j]] > 0 ? Math.Log(Precision[_free[j]]) : 0;
        }

        return surprise + _factor.LogDeterminant();
    }

    /// <summary>
    /// The covariance that noise gives two combinations of the parameters, each as <see cref="Solve"/> left it.
    /// </summary>
    public double Covariance(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < _size; i++)
        {
            sum += a[i] * Columns.Dot(_gram[i], b);
        }

        return sum / NoiseVariance;
    }

    private double Penalty(double[] x)
    {
        var sum = 0.0;
        for (var i = 0; i < _size; i++)
        {
            sum += Precision[i] * x[i] * x[i];
        }

        foreach (var constraint in Constraints)
        {
            sum += Columns.Dot(constraint, x).Squared();
        }

        return sum;
    }

    private void Assemble(double damping)
    {
        for (var i = 0; i < _size; i++)
        {
            for (var j = 0; j < _size; j++)
            {
                _hessian[i][j] = _gram[i][j] / NoiseVariance;
            }

            // The baseline is linear, and its shapes so alike that damping them would only slow the fit.
            _hessian[i][i] = (_hessian[i][i] * (i < model.Baseline(0) ? 1 + damping : 1)) + Precision[i] + 1e-30;
            _gradient[i] = (_slope[i] / NoiseVariance) - (Precision[i] * X[i]);
        }

        foreach (var constraint in Constraints)
        {
            var miss = Columns.Dot(constraint, X);
            for (var i = 0; i < _size; i++)
            {
                _gradient[i] -= constraint[i] * miss;
                for (var j = 0; j < _size && constraint[i] != 0; j++)
                {
                    _hessian[i][j] += constraint[i] * constraint[j];
                }
            }
        }
    }
}
