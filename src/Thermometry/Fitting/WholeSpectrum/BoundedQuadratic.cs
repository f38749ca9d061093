using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// Minimises xᵀAx / 2 - bᵀx within a box that holds zero, by Lawson and Hanson's active sets. With a lower bound of zero and
/// none above, it is non-negative least squares.
/// </summary>
internal sealed class BoundedQuadratic(int size)
{
    private const int MostRounds = 60;

    private readonly NormalEquations _equations = new(size);
    private readonly bool[] _held = new bool[size];
    private readonly int[] _free = new int[size];
    private readonly double[] _step = new double[size];

    /// <summary>Fills <paramref name="x"/>. False if the matrix is singular.</summary>
    public bool Solve(double[][] matrix, double[] b, double[] lower, double[] upper, double[] x)
    {
        Array.Clear(x);
        for (var i = 0; i < size; i++)
        {
            _held[i] = (lower[i] >= 0 && b[i] <= 0) || (upper[i] <= 0 && b[i] >= 0);
        }

        for (var round = 0; round < MostRounds; round++)
        {
            var count = 0;
            for (var i = 0; i < size; i++)
            {
                if (!_held[i])
                {
                    (_free[count], _step[count]) = (i, b[i] - Columns.Dot(matrix[i], x));
                    for (var j = 0; j <= count; j++)
                    {
                        _equations[count, j] = matrix[i][_free[j]];
                    }

                    count++;
                }
            }

            if (!_equations.Factor(count, 1e-12))
            {
                return false;
            }

            _equations.Solve(_step);
            if (Advance(count, lower, upper, x) && !Release(matrix, b, lower, upper, x))
            {
                break;
            }
        }

        return true;
    }

    // Goes as far as the first bound, and holds what meets it. True if there was none in the way.
    private bool Advance(int count, double[] lower, double[] upper, double[] x)
    {
        double Room(int j) => ((_step[j] < 0 ? lower[_free[j]] : upper[_free[j]]) - x[_free[j]]) / _step[j];
        var share = 1.0;
        for (var j = 0; j < count; j++)
        {
            share = _step[j] == 0 ? share : Math.Min(share, Room(j));
        }

        for (var j = 0; j < count; j++)
        {
            var i = _free[j];
            _held[i] = _step[j] != 0 && Room(j) <= share;
            var bound = _step[j] < 0 ? lower[i] : upper[i];
            x[i] = _held[i] ? bound : x[i] + (share * _step[j]);
        }

        return share == 1;
    }

    // Frees the one that pulls hardest away from its bound. False if none pulls by a noticeable share of an SD.
    private bool Release(double[][] matrix, double[] b, double[] lower, double[] upper, double[] x)
    {
        var (best, hardest) = (-1, 1e-3);
        for (var i = 0; i < size; i++)
        {
            if (_held[i] && lower[i] < upper[i])
            {
                var pull = (b[i] - Columns.Dot(matrix[i], x)) / Math.Sqrt(matrix[i][i]) * (x[i] <= lower[i] ? 1 : -1);
                (best, hardest) = pull > hardest ? (i, pull) : (best, hardest);
            }
        }

        if (best >= 0)
        {
            _held[best] = false;
        }

        return best >= 0;
    }
}
