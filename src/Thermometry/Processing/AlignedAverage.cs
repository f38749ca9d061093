using System.Numerics;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Measuring;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Processing;

/// <summary>The mean of a scan's accepted FIDs at full bandwidth, corrected and aligned as their singlet bands were.</summary>
internal sealed class AlignedAverage
{
    private const double CarrierPpm = 4.65;

    private Complex[] _sum = [];
    private double _count;

    public void Add(Spectrometer spectrometer)
    {
        var (m, bench, template) = (spectrometer.Measurement, spectrometer.Bench!, spectrometer.Template!);
        var fid = spectrometer.Pool.Mean(m.Pooled)[(2 * spectrometer.EchoTopPoint)..];
        if (_count == 0)
        {
            _sum = new Complex[fid.Length / 2];
        }

        // The tallest singlet sets frequency and phase, so that a new identification makes no step.
        var (grid, tallest) = (bench.Grid, template.Tallest);
        var line = template.Model.Lines[tallest];
        var shiftHz = ((CarrierPpm - Singlet.Ppm[tallest]) * grid.MHz) - (m.OriginHz + line.Hz);
        var phase = Complex.Conjugate(m.Phase * line.Amplitude.Unit());
        for (var n = 0; n < Math.Min(_sum.Length, fid.Length / 2); n++)
        {
            var sample = new Complex(fid[2 * n], spectrometer.Conjugate ? -fid[(2 * n) + 1] : fid[(2 * n) + 1]);
            _sum[n] += m.Pooled * sample * phase * Complex.Conjugate(Lineshape(bench, n * grid.DwellS))
                * Complex.FromPolarCoordinates(1, 2 * Math.PI * shiftHz * n * grid.DwellS);
        }

        _count += m.Pooled;
    }

    public Complex[] Mean() => [.. _sum.Select(value => value / _count)];

    private static Complex Lineshape(Bench bench, double timeS)
    {
        var position = Math.Min(timeS / bench.Grid.StepS, bench.Grid.Count - 1);
        var before = Math.Min((int)position, bench.Grid.Count - 2);
        return bench.LineshapeSource == LineshapeSource.None
            ? 1
            : ((bench.Lineshape[before] * (before + 1 - position)) + (bench.Lineshape[before + 1] * (position - before))).Unit();
    }
}
