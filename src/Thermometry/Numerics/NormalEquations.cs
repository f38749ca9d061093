namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>A small positive-definite system, solved by Cholesky's method without allocating, as MathNet's would.</summary>
internal sealed class NormalEquations(int capacity)
{
    // From this length on, vectors repay a call.
    private const int LongRow = 16;

    private readonly double[] _matrix = new double[capacity * capacity];
    private readonly double[] _factor = new double[capacity * capacity];
    private readonly double[] _inverseDiagonal = new double[capacity];
    private int _size;

    /// <summary>Only the lower triangle (row ≥ column) is read.</summary>
    public ref double this[int row, int column] => ref _matrix[(row * capacity) + column];

    /// <summary>Factors the leading rows, with the diagonal raised by the given fraction. False if they are singular.</summary>
    public bool Factor(int size, double damping = 0)
    {
        _size = size;

        // Column by column: a column's elements do not wait for each other, as a row's do.
        for (var j = 0; j < size; j++)
        {
            var above = _factor.AsSpan(j * capacity, j);
            for (var i = j; i < size; i++)
            {
                var row = _factor.AsSpan(i * capacity, j + 1);
                var sum = this[i, j] * (i == j ? 1 + damping : 1);
                sum -= j >= LongRow ? Columns.Dot(above, row) : 0;
                for (var k = 0; j < LongRow && k < above.Length; k++)
                {
                    sum -= row[k] * above[k];
                }

                if (j < i)
                {
                    row[j] = sum * _inverseDiagonal[j];
                }
                else if (sum > 1e-14 * this[i, i] && double.IsFinite(sum))
                {
                    _inverseDiagonal[i] = 1 / Math.Sqrt(sum);
                }
                else
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Replaces a right-hand side with its solution.</summary>
    public void Solve(Span<double> x)
    {
        Whiten(x);
        for (var i = _size - 1; i >= 0; i--)
        {
            var value = x[i] *= _inverseDiagonal[i];
            var row = _factor.AsSpan(i * capacity, i);
            for (var k = 0; k < row.Length; k++)
            {
                x[k] -= row[k] * value;
            }
        }
    }

    /// <summary>Applies L⁻¹. The dot product of two vectors so treated is aᵀN⁻¹b: a covariance.</summary>
    public void Whiten(Span<double> x)
    {
        for (var i = 0; i < _size; i++)
        {
            var sum = x[i];
            var row = _factor.AsSpan(i * capacity, i);
            for (var k = 0; k < row.Length; k++)
            {
                sum -= row[k] * x[k];
            }

            x[i] = sum * _inverseDiagonal[i];
        }
    }

    public double LogDeterminant() => -2 * _inverseDiagonal.Take(_size).Sum(Math.Log);

    /// <summary>One diagonal element of the inverse.</summary>
    public double Variance(int index)
    {
        Span<double> unit = stackalloc double[_size];
        unit[index] = 1;
        Whiten(unit);
        var sum = 0.0;
        foreach (var value in unit)
        {
            sum += value * value;
        }

        return sum;
    }
}
