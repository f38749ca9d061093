using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// How far the singlets have moved since a scan began. Both ends are smoothed as far as the noise calls for, since one weak
/// transient can be a hertz out.
/// </summary>
internal sealed class FieldDrift(double frequencyMHz, ReferencePeaks peaks)
{
    // The filters work in degrees.
    private const double CPerPpm = 104;

    // After so many measurements, later ones say nothing more of the start.
    private const int StartMeasurements = 64;

    // Weak fits have heavier tails than their variance says, and one must not pass for a jump of the field.
    private const double WildFitVariances = 2;

    private readonly double _cPerHz = CPerPpm / frequencyMHz;
    private readonly FrequencyAtReference _start = new();
    private readonly TrendFilter _now = new();
    private readonly double?[] _placesHz = new double?[peaks.Count];
    private int _count;

    public double? Hz { get; private set; }

    public void Add(Measurement m)
    {
        // Each singlet's place against the others is kept, so that the mean makes no step when one comes or goes.
        double sumHz = 0, weights = 0;
        for (var k = 0; k < peaks.Count; k++)
        {
            var placeHz = Band.OffsetHz(peaks[k].Ppm, frequencyMHz) + (_placesHz[k] ?? 0);
            var weight = m.Singlets[k].Present && (_placesHz[k] is not null || _count == 0) ? 1 / m.Covariance[k, k] : 0;
            (sumHz, weights) = (sumHz + (weight * (m.Singlets[k].Hz - placeHz)), weights + weight);
        }

        if (!(weights > 0))
        {
            return;
        }

        var (fieldHz, variance) = (sumHz / weights, _cPerHz.Squared() / weights);
        for (var k = 0; k < peaks.Count && _count < StartMeasurements; k++)
        {
            var strayHz = m.Singlets[k].Hz - Band.OffsetHz(peaks[k].Ppm, frequencyMHz) - fieldHz;
            _placesHz[k] = m.Singlets[k].Present
                ? double.Lerp(_placesHz[k] ?? strayHz, strayHz, 1.0 / (_count + 1))
                : _placesHz[k];
        }

        if (_count == 0)
        {
            _start.Drop(m.TimeS, 0, isAhead: false);
        }

        if (_count++ < StartMeasurements)
        {
            _start.Add(m.TimeS, fieldHz * _cPerHz, variance);
        }

        _now.Add(m.TimeS, fieldHz * _cPerHz, WildFitVariances * variance);
        Hz = (_now.At(m.TimeS).Level - _start.Value) / _cPerHz;
    }
}
