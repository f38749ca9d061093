using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>
/// What lies under the basis: a straight line, the tail of water, and whatever dies in the FID's first milliseconds. The
/// last is penalised by its curvature, as a smoothing spline is; being causal, it needs half a spline's parameters.
/// </summary>
internal sealed class SmoothBaseline
{
    // The narrowest feature that it can follow.
    private const double FinestPpm = 0.15;

    // Its waves repeat over so many times the window, so that the two ends are not tied together.
    private const double Period = 1.5;

    // Fat outside the voxel comes in at any phase, and shifted by the field where it lies.
    private const double StrayLipidWidthPpm = 0.25;
    private static readonly double[] StrayLipidPpm = [0.8, 0.95, 1.1, 1.25, 1.4, 1.55, 1.7];

    // Water's tail is a series in its spread over its distance.
    private const double WaterSpreadPpm = 0.12;
    private const double WaterReachPpm = 0.15;
    private const int WaterTerms = 7;

    private readonly List<Complex[]> _shapes = [];
    private readonly List<double> _sigmas = [];
    private readonly FitWindow _window;
    private readonly int _waves;

    public SmoothBaseline(FitWindow window, double waterHz)
    {
        void Add(double sigma, Func<int, Complex> shape)
        {
            var column = window.NewColumn();
            for (var k = 0; k < column.Length; k++)
            {
                column[k] = shape(k);
            }

            _shapes.Add(column);
            _sigmas.Add(sigma);
        }

        _window = window;
        var bins = window.Data.Length;
        var periodPpm = Period * bins * window.BinHz / window.MHz;
        _waves = (int)(periodPpm / (2 * FinestPpm));
        for (var wave = 1; wave <= _waves; wave++)
        {
            Add((periodPpm / wave).Squared(), k => Complex.FromPolarCoordinates(1, -2 * Math.PI * wave * k / (Period * bins)));
        }

        foreach (var ppm in StrayLipidPpm)
        {
            var series =
                new LineSpectrum("", new Resonance(ppm, 1, StrayLipidWidthPpm)).Sample(window.MHz, window.StepS, window.Points);
            var line = window.NewColumn();
            window.Transform(series, line);
            var top = line.Max(bin => bin.Magnitude);
            Add(1, k => line[k] / top);
        }

        Add(double.PositiveInfinity, _ => 1);
        Add(double.PositiveInfinity, k => (2.0 * k / bins) - 1);

        // A line of amplitude A has the tail A / (1 - z), whatever its shape; the higher powers make up for the shape.
        var area = 0.0;
        for (var bin = (int)((waterHz - (WaterReachPpm * window.MHz)) / window.BinHz);
             bin * window.BinHz <= waterHz + (WaterReachPpm * window.MHz);
             bin++)
        {
            area += window.Spectrum[bin & (window.Spectrum.Length - 1)].Magnitude * window.BinHz;
        }

        var spread = 2 * Math.PI * WaterSpreadPpm * window.MHz * window.DataDwellS;
        for (var power = 1; power <= WaterTerms; power++)
        {
            Add((area / (2 * Math.PI * WaterSpreadPpm * window.MHz)) + 1e-12, k => Complex.Pow(
                spread / (1 - Complex.Exp(new(-spread / 4, 2 * Math.PI * (waterHz - window.Hz(k)) * window.DataDwellS))), power));
        }
    }

    /// <summary>Each has a complex coefficient.</summary>
    public IReadOnlyList<Complex[]> Shapes => _shapes;

    private int FirstOfWater => _waves + StrayLipidPpm.Length;

    /// <summary>The SD expected of a shape's coefficient, given that of a wave one ppm long and that of stray lipid.</summary>
    public double Sigma(int shape, double wave, double lipid) =>
        shape >= FirstOfWater ? _sigmas[shape] : _sigmas[shape] * (shape < _waves ? wave : lipid);

    /// <summary>The window's data, less as much of them as a straight line and water's tail can explain.</summary>
    public Complex[] LessWater()
    {
        // Gram and Schmidt's method, each shape taken with a ridge as if the rest were noise of the data's own roughness.
        var (left, roughness) = ((Complex[])_window.Data.Clone(), 0.0);
        for (var k = left.Length / 3; k < left.Length - 1; k++)
        {
            roughness += (left[k - 1] - (2 * left[k]) + left[k + 1]).Power() * 10 / left.Length;
        }

        var (bins, terms) = (left.Length, _shapes.Count - FirstOfWater);
        Array.Resize(ref left, bins + terms);
        List<Complex[]> done = [];
        for (var term = 0; term < terms; term++)
        {
            Complex[] column = [.. _shapes[FirstOfWater + term], .. new Complex[terms]];
            column[bins + term] = Math.Sqrt(roughness) / _sigmas[FirstOfWater + term];
            done.ForEach(unit => Columns.Remove(column, unit));
            Columns.Set(column, 1 / Math.Sqrt(Columns.Dot(column, column)), column);
            Columns.Remove(left, column);
            done.Add(column);
        }

        return left[..bins];
    }
}
