using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Acquisition.Simulation;

/// <summary>A Gaussian hot spot in a voxel 15 mm across.</summary>
/// <param name="SigmaMm">Its size.</param>
/// <param name="CentreMm">Where it lies from the voxel's centre.</param>
internal sealed record HotSpot(double SigmaMm, Vector3 CentreMm = default);

/// <summary>A scenario's voxel as many small cells, each with its own temperature, field, signal and living singlets.</summary>
internal sealed class VoxelCells
{
    private const int Count = 800;
    private const double SideMm = 15;

    private readonly Scenario _scenario;
    private readonly double[] _heat = new double[Count];
    private readonly double[] _fieldHz = new double[Count];
    private readonly bool[] _isDead = new bool[Count];
    private readonly ComplexSignal _ones;
    private readonly ComplexSignal _cell;

    public VoxelCells(Scenario scenario)
    {
        _scenario = scenario;
        var points = (scenario.Points + ComplexSignal.Stride - 1) / ComplexSignal.Stride * ComplexSignal.Stride;
        (_ones, _cell, Water, Singlets) = (ComplexSignal.Ones(points), new(points), new(points), new(points));

        // A low-discrepancy sequence fills the cube evenly, with no lattice to beat against the gradients.
        const double Plastic = 1.220_744_084_605_759_6;
        for (var i = 0; i < Count; i++)
        {
            float Along(int axis) => (float)(SideMm * (((0.5 + ((i + 1) / Math.Pow(Plastic, axis))) % 1) - 0.5));
            var place = new Vector3(Along(1), Along(2), Along(3));
            _fieldHz[i] = Vector3.Dot(place, scenario.ShimHzPerMm);
            _heat[i] = scenario.Spot is { } spot
                ? Math.Exp(-Vector3.DistanceSquared(place, spot.CentreMm) / (2 * spot.SigmaMm.Squared()))
                : 1;
        }

        TensorPrimitives.Divide(_heat, _heat.Average(), _heat);
    }

    /// <summary>What the cells do to water's FID, beside a voxel that is all at the mean temperature.</summary>
    public ComplexSignal Water { get; }

    /// <summary>What they do to the singlets'.</summary>
    public ComplexSignal Singlets { get; }

    /// <summary>The temperature that this share of the voxel exceeds.</summary>
    public double Exceeded(double share, double meanC) =>
        _heat.Select(heat => TemperatureC(heat, meanC)).Quantile(1 - share);

    /// <param name="meanC">The mean by volume.</param>
    /// <param name="shimScale">Scales the gradients.</param>
    /// <param name="signal">The signal at a temperature.</param>
    public void Excite(double meanC, double shimScale, Func<double, double> signal)
    {
        Water.Clear();
        Singlets.Clear();
        for (var i = 0; i < Count; i++)
        {
            var cellC = TemperatureC(_heat[i], meanC);
            var (size, fieldHz) = (signal(cellC) / signal(meanC) / Count, shimScale * _fieldHz[i]);
            _isDead[i] |= cellC > _scenario.SingletsDieAtC;
            Add(Water, size, fieldHz + ((cellC - meanC) * _scenario.FrequencyMHz / Calibration.Zhu2008.Naa!.SlopeCPerPpm));
            Add(Singlets, _isDead[i] ? 0 : size, fieldHz);
        }
    }

    private double TemperatureC(double heat, double meanC) => _scenario.ColdC + (heat * (meanC - _scenario.ColdC));

    private void Add(ComplexSignal sum, double size, double hz)
    {
        var turn = new Complex(0, 2 * Math.PI * hz / _scenario.SpectralWidthHz);
        _cell.Modulate(_ones, size * Complex.Exp(-turn * _scenario.PointsBeforeEcho), turn);
        sum.Add(_cell, 1);
    }
}
