using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>
/// Places the singlets by the whole pattern of a brain. In a sick one, multiplets stand as tall as they do: three peaks at
/// the right spacing may be the wrong three, and the right ones may be mere shoulders.
/// </summary>
internal sealed class BrainSearch
{
    private const double BodyC = 37;
    private const double CreatineMethylenePpm = 3.92;

    // The pattern is believed if it explains this share of the band beyond noise, and so many noise variances.
    private const double LeastShare = 0.75;
    private const double LeastEnergy = 100;

    // It agrees with peaks that lie this near, and overrules others only if they leave so many times as much unexplained.
    private const double SamePlacePpm = 0.04;
    private const double ClearlyWorse = 1.5;
    private const double ClearlyWorseVariances = 20;

    private readonly SamplingGrid _grid;
    private readonly PatternSearch _search;
    private readonly Complex[] _series;
    private readonly double[] _weights;
    private readonly CalibrationLine _line;

    // Where 2.6 ppm lies in the search's series at body temperature.
    private readonly double _originHz;

    public BrainSearch(SamplingGrid grid, ReferencePeaks peaks, BrainPattern pattern, double[] weights)
    {
        (_grid, _weights, _series, _line) = (grid, weights, new Complex[grid.Count], peaks[0].UsualLine);
        var band = Band.Search(0, grid);
        var fromWaterHz = (_line.WaterShiftPpm(BodyC) * grid.MHz) - Band.OffsetHz(peaks[0].Ppm, grid.MHz);
        _originHz = fromWaterHz - band.OriginHz;
        var signals = peaks.Select(peak => new[] { new Resonance(peak.Ppm, 1) })
            .Concat(pattern.Parts.Take(BrainPattern.Landmarks).Select(part => part.Lines))
            .Append([new(CreatineMethylenePpm, 1)]);
        _search = new([.. signals.Select(lines => BrainPattern.InBand(lines, band, fromWaterHz, grid))], grid.StepS, weights);
    }

    /// <summary>
    /// The frequency of 2.6 ppm, if the pattern is sure of it and it is not <paramref name="rivalHz"/>, where the peaks put it.
    /// </summary>
    public double? Overrule(
        ComplexSignal series, Band band, double decayPerS, double noiseVariance, double? rivalHz, (double From, double To) rangeC)
    {
        var noise = 0.0;
        for (var n = 0; n < _series.Length; n++)
        {
            (_series[n], noise) = (series[n], noise + (2 * band.Fill(_grid) * noiseVariance * _weights[n]));
        }

        double ShiftHz(double temperatureC) => (_line.WaterShiftPpm(temperatureC) - _line.WaterShiftPpm(BodyC)) * _grid.MHz;
        var (zeroHz, nearHz) = (band.OriginHz + _originHz, SamePlacePpm * _grid.MHz);
        var best = _search.Find(_series, ShiftHz(rangeC.To), ShiftHz(rangeC.From), decayPerS);
        var signal = series.Energy(_weights) - noise;
        var agrees = rivalHz is { } peaksHz && Math.Abs(zeroHz + best.ShiftHz - peaksHz) < nearHz;
        if (agrees || !(best.Explained >= Math.Max(LeastShare * signal, LeastEnergy * noiseVariance)))
        {
            return null;
        }

        var rival = rivalHz - zeroHz is { } hz
            ? _search.Find(_series, hz - (nearHz / 2), hz + (nearHz / 2), decayPerS).Explained
            : 0;
        var lead = best.Explained - rival;
        return lead > ((ClearlyWorse - 1) * Math.Max(0, signal - best.Explained)) + (ClearlyWorseVariances * noiseVariance)
            ? zeroHz + best.ShiftHz
            : null;
    }
}
