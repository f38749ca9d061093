using MathNet.Numerics.LinearAlgebra;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Bounds;

/// <summary>The least SD of one peak's temporal parameter, by piecewise (1D) and by spectral-temporal (2D) fitting.</summary>
internal sealed record PeakBound(double Sd1D, double Sd2D)
{
    public double Gain => Sd1D / Sd2D;
}

/// <summary>Tal's comparison of 1D and 2D fitting (section 2.2).</summary>
internal static class CramerRao
{
    private const int Peaks = 2;
    private const int ShapesPerPeak = 3;

    /// <exception cref="NoResultException">The design cannot determine its parameters.</exception>
    public static (PeakBound A, PeakBound B) Of(TwoPeakDesign design)
    {
        TemporalModel[] temporal = [design.Temporal(0), design.Temporal(1)];

        // Every spectrum's derivatives are multiples of six shapes, so their 6 x 6 factor R can stand in for all the points.
        var shapes = SpectralJacobian(design);
        var amplitudes = Solve(shapes);
        var joint = Solve(JointJacobian(design, temporal, shapes.QR().R));

        // Rescaling the centre and width columns leaves the amplitudes' covariance as it is: all spectra share one.
        var pair = Matrix<double>.Build.Dense(
            Peaks, Peaks, (row, column) => amplitudes[row * ShapesPerPeak, column * ShapesPerPeak]);
        var piecewise = Solve(AmplitudeJacobian(design, temporal, pair.Cholesky().Factor.Inverse()));

        PeakBound Bound(int peak)
        {
            var wanted = peak * temporal[0].Slopes.Length;
            return new PeakBound(
                design.NoiseSd * Math.Sqrt(piecewise.Diagonal()[Peaks + wanted]),
                design.NoiseSd * Math.Sqrt(joint.Diagonal()[(Peaks * ShapesPerPeak) + wanted]));
        }

        return (Bound(0), Bound(1));
    }

    // By amplitude, centre and width of each peak (Tal, Eqs. 1 and 2). The paper's Δ = 2.355 FWHM is a misprint for FWHM / 2.355.
    private static Matrix<double> SpectralJacobian(TwoPeakDesign design)
    {
        var sigmaHz = design.FwhmHz / Math.Sqrt(8 * Math.Log(2));
        return Matrix<double>.Build.Dense(design.Points, Peaks * ShapesPerPeak, (point, column) =>
        {
            var (peak, order) = Math.DivRem(column, ShapesPerPeak);
            var hertz = design.SpectralWidthHz * (((double)point / design.Points) - 0.5);
            var z = (hertz - ((peak - 0.5) * design.SeparationHz)) / sigmaHz;
            return Math.Exp(-z * z / 2) * (order == 0 ? 1 : design.Amplitude[peak] * Math.Pow(z, order) / sigmaHz);
        });
    }

    private static Matrix<double> JointJacobian(TwoPeakDesign design, TemporalModel[] temporal, Matrix<double> shapes) => Stack(
        shapes,
        [
            .. Enumerable.Range(0, shapes.ColumnCount).Select(shape => (shape, 1.0, temporal[shape / ShapesPerPeak].Factors)),
            .. Slopes(design, temporal, ShapesPerPeak),
        ]);

    // The fitted amplitudes are the data here, whitened by their own covariance.
    private static Matrix<double> AmplitudeJacobian(TwoPeakDesign design, TemporalModel[] temporal, Matrix<double> whitening) =>
        Stack(whitening, [(0, 1, temporal[0].Factors), (1, 1, temporal[1].Factors), .. Slopes(design, temporal, 1)]);

    private static IEnumerable<(int, double, double[])> Slopes(
        TwoPeakDesign design, TemporalModel[] temporal, int shapesPerPeak) =>
        temporal.SelectMany((model, peak) => model.Slopes.Select(slope => (peak * shapesPerPeak, design.Amplitude[peak], slope)));

    // Each column is one shape times one time course.
    private static Matrix<double> Stack(Matrix<double> shapes, (int Shape, double Scale, double[] Course)[] columns) =>
        Matrix<double>.Build.Dense(shapes.RowCount * columns[0].Course.Length, columns.Length, (row, column) =>
            shapes[row % shapes.RowCount, columns[column].Shape] * columns[column].Scale
                * columns[column].Course[row / shapes.RowCount]);

    private static Matrix<double> Solve(Matrix<double> jacobian) => Covariance.Of(jacobian)
        ?? throw new NoResultException(
            "This design cannot determine its parameters. Move the peaks apart, keep both inside the spectral width with several "
            + "points across each, and sample the decay or the stimulus more than once.");
}
