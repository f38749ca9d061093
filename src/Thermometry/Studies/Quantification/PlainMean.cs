using System.Numerics;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>The mean of readouts of one shape, with coils combined and nothing aligned.</summary>
internal sealed class PlainMean(ScanInfo scan)
{
    private CoilCombiner? _combiner;
    private float[] _sum = [];
    private double _dwellS;
    private double _amplitudes;

    public int Count { get; private set; }

    public int Coils => _combiner?.Coils ?? 0;

    public double? Amplitude => _amplitudes > 0 ? _amplitudes / Count : null;

    public double? EchoTopS => Count > 0 ? EchoTop.Find(_sum, _dwellS) * _dwellS : null;

    public void Add(Readout readout)
    {
        if (!IsSound(readout.Samples))
        {
            return;
        }

        if (_combiner is null)
        {
            (_combiner, _sum, _dwellS) = (new(readout.Coils), new float[2 * readout.Points], readout.DwellS);
            if (Coils > 1)
            {
                _combiner.Learn(readout);
            }
        }

        if ((readout.Coils, 2 * readout.Points, readout.DwellS) == (Coils, _sum.Length, _dwellS))
        {
            var fid = _combiner.Combine(readout);
            for (var i = 0; i < _sum.Length; i++)
            {
                _sum[i] += fid[i];
            }

            (Count, _amplitudes) = (Count + 1, _amplitudes + WaterAmplitude.Of(readout));
        }
    }

    public Fid? Fid(double? echoTopS)
    {
        var top = Count > 0 ? Math.Min((int)Math.Round((echoTopS ?? EchoTopS ?? 0) / _dwellS), _sum.Length / 8) : 0;
        var samples = new Complex[(_sum.Length / 2) - top];
        for (var n = 0; n < samples.Length; n++)
        {
            samples[n] = new Complex(_sum[2 * (n + top)], _sum[(2 * (n + top)) + 1]) / Count;
        }

        return Count > 0 ? new(samples, _dwellS, scan.FrequencyMHz) : null;
    }

    private static bool IsSound(ReadOnlySpan<float> samples)
    {
        var size = 0.0;
        foreach (var sample in samples)
        {
            size += Math.Abs(sample);
        }

        return double.IsNormal(size);
    }
}
