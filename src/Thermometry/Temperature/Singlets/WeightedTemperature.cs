using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Singlets;

/// <summary>The weighted mean of one measurement's references (Dong, Eq. 4), with its error. Filled again for each.</summary>
internal sealed class WeightedTemperature(double frequencyMHz, ThermometerSettings settings, ReferenceOffsets offsets)
{
    /// <summary>A slope for where any near the calibration's would do.</summary>
    public const double NominalCPerPpm = 104;

    private readonly int _count = settings.Peaks.Count;
    private readonly double[] _weights = new double[settings.Peaks.Count];
    private readonly ReferenceReading?[] _readings = new ReferenceReading?[settings.Peaks.Count];
    private readonly double[] _temperaturesC = new double[settings.Peaks.Count];

    public double ValueC { get; private set; }

    /// <summary>The variance that the singlets' noise gives it.</summary>
    public double Variance { get; private set; }

    /// <summary>How it changes with water's frequency.</summary>
    public double CPerHz { get; private set; }

    /// <summary>The same at the nominal slope: the scale on which frequencies are followed, whatever the calibration.</summary>
    public double NominalCPerHz { get; } = NominalCPerPpm / frequencyMHz;

    public RelativePhase Phase { get; private set; }

    public int References { get; private set; }

    /// <summary>The weighted SD of the references' offsets, less what noise explains.</summary>
    public double DisagreementC { get; private set; }

    /// <summary>False if no singlet is both present and calibrated.</summary>
    public bool Compute(Measurement m, double waterHz)
    {
        var total = 0.0;
        References = 0;
        for (var k = 0; k < _count; k++)
        {
            var singlet = m.Singlets[k];
            (_weights[k], _temperaturesC[k]) = (0, 0);
            if (singlet.Present && Line(k) is { } line)
            {
                var noiseHz = Weights.EquivalentNoiseHz(m.NoiseSd, singlet.Amplitude, singlet.WidthHz, m.SpectralWidthHz);
                total += _weights[k] = Weights.Of(settings.Weighting, singlet.Amplitude, noiseHz);
                _temperaturesC[k] = line.TemperatureC((singlet.Hz - waterHz) / frequencyMHz);
                References++;
            }
        }

        if (!(total > 0 && double.IsFinite(total)))
        {
            return false;
        }

        System.Numerics.Tensors.TensorPrimitives.Divide(_weights, total, _weights);
        if (m.IsIndependent)
        {
            offsets.Add(_temperaturesC, _weights);
        }

        Combine(m);
        return true;
    }

    /// <summary>Changes the value to what it would be with water this much further up.</summary>
    public void MoveWater(double hz) => ValueC += CPerHz * hz;

    /// <summary>Each reference's own result, against water at this frequency.</summary>
    public ReferenceSet Describe(Measurement m, double waterHz, double waterVariance)
    {
        for (var k = 0; k < _count; k++)
        {
            _readings[k] = Describe(m, k, waterHz, waterVariance);
        }

        return settings.Peaks.ToSet(_readings);
    }

    private CalibrationLine? Line(int singlet) => settings.Peaks[singlet].LineIn(settings.Calibration);

    private double Gradient(int singlet) => _weights[singlet] > 0 ? Line(singlet)!.SlopeCPerPpm / frequencyMHz : 0;

    private void Combine(Measurement m)
    {
        double value = 0, slope = 0, variance = 0, rad = 0, radVariance = 0, covariance = 0, meanOffset = 0, spread = 0;
        for (var k = 0; k < _count; k++)
        {
            meanOffset += _weights[k] * offsets[k];
        }

        for (var k = 0; k < _count; k++)
        {
            if (_weights[k] == 0)
            {
                continue;
            }

            var (weight, gradient) = (_weights[k], _weights[k] * Gradient(k));
            value += weight * (_temperaturesC[k] - offsets[k]);
            (slope, rad) = (slope + gradient, rad + (weight * m.Singlets[k].PhaseRad));
            var byChance = (1 - weight) * m.Covariance[k, k] * Gradient(k).Squared() / Math.Max(1, offsets.Count(k));
            spread += weight * ((offsets[k] - meanOffset).Squared() - byChance);
            for (var l = 0; l < _count; l++)
            {
                variance += _weights[l] > 0 ? gradient * _weights[l] * Gradient(l) * m.Covariance[k, l] : 0;
                radVariance += _weights[l] > 0 ? weight * _weights[l] * m.Covariance[_count + k, _count + l] : 0;
                covariance -= _weights[l] > 0 ? gradient * _weights[l] * m.Covariance[k, _count + l] : 0;
            }
        }

        (ValueC, CPerHz, Variance, DisagreementC) = (value, slope, variance, Math.Sqrt(Math.Max(0, spread)));
        Phase = new(rad, radVariance, covariance);
    }

    private ReferenceReading? Describe(Measurement m, int k, double waterHz, double waterVariance)
    {
        var singlet = m.Singlets[k];
        var shiftPpm = (singlet.Hz - waterHz) / frequencyMHz;
        return _weights[k] == 0 ? null : new ReferenceReading
        {
            TemperatureC = Line(k)!.TemperatureC(shiftPpm),
            SigmaC = Math.Sqrt((m.Covariance[k, k] * Gradient(k).Squared()) + waterVariance),
            Weight = _weights[k],
            Amplitude = singlet.Amplitude,
            AmplitudeSigma = singlet.AmplitudeSigma,
            LinewidthHz = singlet.WidthHz,
            WaterShiftPpm = shiftPpm,
        };
    }
}
