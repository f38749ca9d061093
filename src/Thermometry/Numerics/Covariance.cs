using MathNet.Numerics.LinearAlgebra;

namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>The Cramér-Rao covariance of a model's parameters, under white noise of unit variance.</summary>
internal static class Covariance
{
    private const double SmallestPivot = 1e-11;

    /// <summary>
    /// (JᵀJ)⁻¹, by QR since forming JᵀJ would square its condition. Null if the parameters cannot be told apart.
    /// </summary>
    public static Matrix<double>? Of(Matrix<double> jacobian)
    {
        var norms = jacobian.ColumnNorms(2);
        if (jacobian.RowCount < jacobian.ColumnCount || !norms.All(double.IsNormal))
        {
            return null;
        }

        var r = jacobian.NormalizeColumns(2).QR().R;
        if (r.Diagonal().AbsoluteMinimum() < SmallestPivot)
        {
            return null;
        }

        var inverse = r.Inverse().MapIndexed((row, _, value) => value / norms[row]);
        return inverse.TransposeAndMultiply(inverse);
    }
}
