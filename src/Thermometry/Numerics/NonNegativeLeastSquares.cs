using System.Numerics.Tensors;

namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>
/// Least squares with no negative unknown, from the normal equations, by block principal pivoting (Júdice and Pires 1994).
/// It starts from the unknowns that were positive last time, so a problem like the last takes a step or two.
/// </summary>
internal sealed class NonNegativeLeastSquares(int size)
{
    // Whole blocks are exchanged while that helps, with so many tries in hand; then one at a time, which always ends.
    private const int BlockTries = 3;

    private readonly NormalEquations _reduced = new(size);
    private readonly bool[] _isFree = new bool[size];

    /// <param name="gram">AᵀA, whole, row by row.</param>
    /// <param name="projection">Aᵀy.</param>
    /// <param name="x">The solution.</param>
    /// <returns>False if the equations are singular.</returns>
    public bool Solve(ReadOnlySpan<double> gram, ReadOnlySpan<double> projection, Span<double> x)
    {
        Span<int> wrong = stackalloc int[size];
        var tolerance = 1e-12 * Math.Abs(TensorPrimitives.MaxMagnitude(projection));
        var (fewest, tries) = (size + 1, BlockTries);
        for (var iteration = 0; iteration < 20 * size; iteration++)
        {
            if (!SolveFree(gram, projection, x))
            {
                Array.Clear(_isFree);
                return false;
            }

            var count = 0;
            for (var i = 0; i < size; i++)
            {
                if (_isFree[i] ? x[i] < 0 : projection[i] - TensorPrimitives.Dot(gram.Slice(i * size, size), x) > tolerance)
                {
                    wrong[count++] = i;
                }
            }

            if (count == 0)
            {
                return true;
            }

            (fewest, tries) = count < fewest ? (count, BlockTries) : (fewest, tries - 1);
            foreach (var i in tries >= 0 ? wrong[..count] : wrong[(count - 1)..count])
            {
                _isFree[i] = !_isFree[i];
            }
        }

        // Rounding can keep the last unknown flipping; what it would add is next to nothing.
        TensorPrimitives.Max(x, 0, x);
        return true;
    }

    private bool SolveFree(ReadOnlySpan<double> gram, ReadOnlySpan<double> projection, Span<double> x)
    {
        Span<int> free = stackalloc int[size];
        Span<double> values = stackalloc double[size];
        var count = 0;
        for (var i = 0; i < size; i++)
        {
            if (_isFree[i])
            {
                (free[count], values[count]) = (i, projection[i]);
                for (var j = 0; j <= count; j++)
                {
                    _reduced[count, j] = gram[(i * size) + free[j]];
                }

                count++;
            }
        }

        if (!_reduced.Factor(count))
        {
            return false;
        }

        _reduced.Solve(values[..count]);
        x.Clear();
        for (var j = 0; j < count; j++)
        {
            x[free[j]] = values[j];
        }

        return true;
    }
}
