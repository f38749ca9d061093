using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>The mean of a scan's accepted FIDs at full bandwidth, corrected and aligned as their singlet bands were.</summary>
internal sealed class AlignedAverage
{
    private const double CarrierPpm = 4.65;

    private Complex[] _sum = [];
    private double _count;

    public void Add(TransientAnalyzer analyzer)
    {
        var (m, extractor, average) = (analyzer.Measurement, analyzer.Extractor!, analyzer.Average!);
        var fid = analyzer.Pool.Mean(m.Pooled)[(2 * analyzer.EchoTopPoint)..];
        if (_count == 0)
        {
            _sum = new Complex[fid.Length / 2];
        }

        // The tallest singlet sets frequency and phase, so that a new identification makes no step.
        var (grid, tallest) = (extractor.Grid, average.Tallest);
        var line = average.Model.Lines[tallest];
        var shiftHz = ((CarrierPpm - average.Peaks[tallest].Ppm) * grid.MHz) - (m.OriginHz + line.Hz);
        var phase = Complex.Conjugate(m.Phase * line.Amplitude.Unit());
        for (var n = 0; n < Math.Min(_sum.Length, fid.Length / 2); n++)
        {
            var sample = new Complex(fid[2 * n], analyzer.Conjugate ? -fid[(2 * n) + 1] : fid[(2 * n) + 1]);
            _sum[n] += m.Pooled * sample * phase * Complex.Conjugate(Lineshape(extractor, n * grid.DwellS))
                * Complex.FromPolarCoordinates(1, 2 * Math.PI * shiftHz * n * grid.DwellS);
        }

        _count += m.Pooled;
    }

    public Complex[] Mean() => [.. _sum.Select(value => value / _count)];

    private static Complex Lineshape(BandExtractor extractor, double timeS)
    {
        var position = Math.Min(timeS / extractor.Grid.StepS, extractor.Grid.Count - 1);
        var before = Math.Min((int)position, extractor.Grid.Count - 2);
        return extractor.LineshapeSource == LineshapeSource.None
            ? 1
            : ((extractor.Correction[before] * (before + 1 - position))
                + (extractor.Correction[before + 1] * (position - before))).Unit();
    }
}
