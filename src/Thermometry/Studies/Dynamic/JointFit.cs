using System.Numerics.Tensors;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>
/// Fits all transients at once (Tal) by Levenberg-Marquardt. The normal equations are an arrow: each transient's own parameters
/// meet only the shared ones. They are eliminated transient by transient (a Schur complement), so time and memory are linear.
/// </summary>
internal sealed class JointFit
{
    private const int Own = JointModel.Own;

    private readonly JointModel _model;
    private readonly IReadOnlyList<Observation> _observations;
    private readonly double[] _weights;
    private readonly LineModel _lines;
    private readonly int _shared;
    private readonly NormalEquations _reduced;
    private readonly NormalEquations _local = new(Own);
    private readonly double[] _gradient;
    private readonly double[][] _jacobian;
    private readonly double[][] _weighted;

    // For each transient, how its own step follows from the shared one: a row for each shared parameter, then the constant.
    private readonly double[][] _follow;

    private double[][] _own;

    public JointFit(JointModel model, IReadOnlyList<Observation> observations, SamplingGrid grid, double[] weights)
    {
        (_model, _observations, _weights, _lines) = (model, observations, weights, new LineModel(grid, model.Peaks));
        (_shared, Values, _own) = (model.Free.Length, [.. model.Start], [.. observations.Select(model.StartOwn)]);
        (_reduced, _gradient) = (new NormalEquations(_shared), new double[_shared]);
        _jacobian = [.. Enumerable.Range(0, _shared + Own).Select(_ => new double[Outputs])];
        _weighted = [.. _jacobian.Select(_ => new double[Outputs])];
        _follow = [.. observations.Select(_ => new double[(_shared + 1) * Own])];
        Values[_model.WaterPhase] = observations
            .Zip(_own, (o, own) => System.Numerics.Complex.FromPolarCoordinates(1, o.Water?.PhaseRad - own[1] ?? 0))
            .Aggregate(System.Numerics.Complex.Add).Phase;
    }

    private int Outputs => _model.Outputs;

    private int Spectral => Outputs - 2;

    /// <summary>The shared parameters.</summary>
    public double[] Values { get; private set; }

    /// <summary>False if the data do not determine the parameters.</summary>
    public bool Solve()
    {
        var (cost, damping) = (Cost(Values, _own), 1e-9);
        Linearize();
        for (var iteration = 0; iteration < 40 && damping < 1e4 && _reduced.Factor(_shared, damping); iteration++)
        {
            double[] step = [.. _gradient];
            _reduced.Solve(step);
            var (values, own) = Take(step);
            var after = Cost(values, own);
            if (!(after <= cost))
            {
                damping = Math.Max(1e-3, damping * 10);
                continue;
            }

            var gain = cost - after;
            (Values, _own, cost, damping) = (values, own, after, damping / 10);
            Linearize();
            if (gain < 0.01 + (1e-5 * _observations.Count))
            {
                break;
            }
        }

        return _reduced.Factor(_shared);
    }

    /// <summary>One of the course's parameters.</summary>
    public ValueWithSigma OfCourse(int parameter) => new(
        Values[_model.CourseStart + parameter],
        Math.Sqrt(_reduced.Variance(Array.IndexOf(_model.Free, _model.CourseStart + parameter))));

    /// <summary>
    /// The first half of a 1D analysis: each singlet's amplitude in each transient, with all its parameters free.
    /// </summary>
    public List<CoursePoint> PiecewiseAmplitudes(bool[] present)
    {
        List<CoursePoint> points = [];
        double[] outputs = new double[Outputs], step = new double[Spectral - 1];
        foreach (var (observation, own) in _observations.Zip(_own))
        {
            Evaluate(Values, own, observation, outputs);
            _lines.Linearize(_weights);
            for (var k = _lines.Solve(step, 1e-9) ? 0 : _model.Peaks; k < _model.Peaks; k++)
            {
                var index = LineModel.AmplitudeIndex(k);
                if (present[k])
                {
                    points.Add(
                        new(
                            observation.X,
                            k,
                            outputs[k] + step[index],
                            observation.NoiseVariance * _lines.Equations.Variance(index)));
                }
            }
        }

        return points;
    }

    private double Evaluate(double[] values, double[] own, Observation observation, Span<double> outputs)
    {
        _model.Predict(values, own, observation, outputs);
        _model.Apply(outputs, _lines);
        return _lines.Evaluate(observation.Band, _weights) / observation.NoiseVariance;
    }

    // Water's own line is fitted apart, being far from the singlets; its frequency and phase stand for all that it says.
    private (double Hz, double HzWeight, double Rad, double RadWeight) WaterResiduals(
        Observation observation, ReadOnlySpan<double> outputs) =>
        observation.Water is not { } water || !_model.HasGain ? default
        : _model.TiesPhase && water.PhaseRad is { } rad
            ? (
                water.Hz - outputs[^2],
                1 / water.VarianceHz,
                Math.IEEERemainder(rad - outputs[^1], 2 * Math.PI),
                50 / water.RelativePhase.Variance)
            : (water.Hz - outputs[^2], 1 / water.VarianceHz, 0, 0);

    private double Cost(double[] values, double[][] own)
    {
        Span<double> outputs = stackalloc double[Outputs];
        var cost = 0.0;
        for (var n = 0; n < own.Length; n++)
        {
            cost += Evaluate(values, own[n], _observations[n], outputs);
            var water = WaterResiduals(_observations[n], outputs);
            cost += (water.Hz.Squared() * water.HzWeight) + (water.Rad.Squared() * water.RadWeight);
        }

        return cost;
    }

    private (double[] Values, double[][] Own) Take(double[] step)
    {
        double[] values = [.. Values];
        for (var i = 0; i < _shared; i++)
        {
            values[_model.Free[i]] += step[i];
        }

        double Followed(int n, int j) =>
            _follow[n][(_shared * Own) + j] - Enumerable.Range(0, _shared).Sum(i => _follow[n][(i * Own) + j] * step[i]);
        return (values, [.. _own.Select((own, n) => own.Select((value, j) => value + Followed(n, j)).ToArray())]);
    }

    private void Linearize()
    {
        Array.Clear(_gradient);
        for (var i = 0; i < _shared; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                _reduced[i, j] = 0;
            }
        }

        double[] outputs = new double[Outputs], pull = new double[Outputs];
        for (var n = 0; n < _own.Length; n++)
        {
            var observation = _observations[n];
            Evaluate(Values, _own[n], observation, outputs);
            _lines.Linearize(_weights);
            Differentiate(observation, _own[n], outputs);
            var water = WaterResiduals(observation, outputs);
            TensorPrimitives.Divide(_lines.Gradient, observation.NoiseVariance, pull);
            (pull[^2], pull[^1]) = (water.Hz * water.HzWeight, water.Rad * water.RadWeight);
            for (var column = 0; column < _jacobian.Length; column++)
            {
                double[] from = _jacobian[column], to = _weighted[column];
                for (var i = 0; i < Spectral; i++)
                {
                    var sum = 0.0;
                    for (var j = 0; j < Spectral; j++)
                    {
                        sum += _lines.Equations[Math.Max(i, j), Math.Min(i, j)] * from[j];
                    }

                    to[i] = sum / observation.NoiseVariance;
                }

                (to[^2], to[^1]) = (from[^2] * water.HzWeight, from[^1] * water.RadWeight);
            }

            Eliminate(pull, _follow[n]);
        }
    }

    // The outputs are all but linear in the parameters, and cheap, so differences serve for every model alike.
    private void Differentiate(Observation observation, double[] own, double[] outputs)
    {
        Span<double> change = stackalloc double[Outputs];
        for (var column = 0; column < _jacobian.Length; column++)
        {
            ref var value = ref column < _shared ? ref Values[_model.Free[column]] : ref own[column - _shared];
            var (before, nudge) = (value, Scalars.Nudge(value));
            value += nudge;
            _model.Predict(Values, own, observation, change);
            value = before;
            TensorPrimitives.Subtract(change, outputs, change);
            TensorPrimitives.Divide(change, nudge, change);
            _model.ToUnknowns(outputs, change, _lines, _jacobian[column]);
        }
    }

    private void Eliminate(double[] pull, double[] follow)
    {
        double Product(int a, int b) => TensorPrimitives.Dot<double>(_jacobian[a], _weighted[b]);
        var count = _model.HasGain ? Own : Own - 1;
        Span<double> coupling = stackalloc double[follow.Length];
        for (var j = 0; j < count; j++)
        {
            for (var l = 0; l <= j; l++)
            {
                _local[j, l] = Product(_shared + j, _shared + l);
            }

            for (var i = 0; i <= _shared; i++)
            {
                coupling[(i * Own) + j] =
                    i < _shared ? Product(i, _shared + j) : TensorPrimitives.Dot<double>(_jacobian[_shared + j], pull);
            }
        }

        Array.Clear(follow);
        if (!_local.Factor(count))
        {
            return;
        }

        coupling.CopyTo(follow);
        for (var i = 0; i <= _shared; i++)
        {
            _local.Solve(follow.AsSpan(i * Own, count));
        }

        for (var i = 0; i < _shared; i++)
        {
            var row = coupling.Slice(i * Own, Own);
            _gradient[i] +=
                TensorPrimitives.Dot<double>(_jacobian[i], pull)
                - TensorPrimitives.Dot<double>(row, follow.AsSpan(_shared * Own, Own));
            for (var j = 0; j <= i; j++)
            {
                _reduced[i, j] += Product(i, j) - TensorPrimitives.Dot<double>(row, follow.AsSpan(j * Own, Own));
            }
        }
    }
}
