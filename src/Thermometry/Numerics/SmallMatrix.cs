namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>
/// Real matrices of a few dozen rows, as arrays of rows. MathNet's take longer to start than a whole basis does to simulate.
/// </summary>
internal static class SmallMatrix
{
    public static double[][] Of(int rows, int columns, Func<int, int, double> element)
    {
        var matrix = new double[rows][];
        for (var i = 0; i < rows; i++)
        {
            matrix[i] = new double[columns];
            for (var j = 0; j < columns; j++)
            {
                matrix[i][j] = element(i, j);
            }
        }

        return matrix;
    }

    /// <summary>L M Rᵀ.</summary>
    public static double[][] Sandwich(double[][] left, double[][] middle, double[][] right)
    {
        var turned = Of(right.Length, middle.Length, (i, j) => Columns.Dot(right[i], middle[j]));
        return Of(left.Length, right.Length, (i, j) => Columns.Dot(left[i], turned[j]));
    }

    /// <summary>Jacobi's method: leaves a symmetric matrix diagonal, and gives its eigenvectors as rows.</summary>
    public static double[][] Diagonalize(double[][] a, double tolerance)
    {
        const int MostSweeps = 50;
        var (vectors, turned) = (Of(a.Length, a.Length, (i, j) => i == j ? 1 : 0), true);
        for (var sweep = 0; turned && sweep < MostSweeps; sweep++)
        {
            turned = false;
            for (var p = 0; p < a.Length; p++)
            {
                for (var q = 0; q < p; q++)
                {
                    if (Math.Abs(a[p][q]) > tolerance)
                    {
                        var (sin, cos) = Math.SinCos(Math.Atan(2 * a[p][q] / (a[p][p] - a[q][q])) / 2);
                        Turn(vectors[p], vectors[q], sin, cos);
                        Turn(a[p], a[q], sin, cos);
                        foreach (var row in a)
                        {
                            (row[p], row[q]) = ((cos * row[p]) + (sin * row[q]), (cos * row[q]) - (sin * row[p]));
                        }

                        turned = true;
                    }
                }
            }
        }

        return vectors;
    }

    private static void Turn(double[] p, double[] q, double sin, double cos)
    {
        for (var i = 0; i < p.Length; i++)
        {
            (p[i], q[i]) = ((cos * p[i]) + (sin * q[i]), (cos * q[i]) - (sin * p[i]));
        }
    }
}
