using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>The running sums behind a <see cref="ScanSummary"/>.</summary>
internal sealed class ScanTotals(ThermometerSettings settings)
{
    // A singlet seen in less of the scan than this was a passing likeness.
    private const double LeastShare = 0.2;

    // A result needs this share of the transients, unless it has so many.
    private const double LeastSupport = 0.3;
    private const double SureTransients = 8;

    private readonly Sums[] _singlets = new Sums[settings.Peaks.Count];
    private readonly SortedDictionary<string, int> _rejections = new(StringComparer.Ordinal);
    private int _measured;
    private int _supporting;

    public int Transients { get; private set; }

    public int Accepted { get; private set; }

    public int MostPooled { get; private set; }

    /// <summary>How many readings had a temperature, and no singlets.</summary>
    public int WithoutSinglets { get; private set; }

    /// <summary>Whether the temperatures come from a lucky few of the transients.</summary>
    public bool IsUnsupported =>
        Accepted > 0 && _supporting + WithoutSinglets < Math.Min(SureTransients, LeastSupport * Transients);

    public double? MaxT10C { get; private set; }

    public double? MinC { get; private set; }

    public double? MaxC { get; private set; }

    public IReadOnlyDictionary<string, int> Rejections => _rejections;

    public void Add(Reading reading)
    {
        Transients++;
        if (reading.Status == ReadingStatus.Rejected)
        {
            _rejections[reading.Reason!] = _rejections.GetValueOrDefault(reading.Reason!) + 1;
        }
        else if (reading.TrackedC is { } trackedC)
        {
            (Accepted, MostPooled) = (Accepted + 1, Math.Max(MostPooled, reading.Pooled ?? 1));
            MaxT10C = reading.Distribution?.T10C is { } t10C ? Math.Max(MaxT10C ?? t10C, t10C) : MaxT10C;
            WithoutSinglets += reading.References == ReferenceSet.None ? 1 : 0;
            (MinC, MaxC) = (Math.Min(MinC ?? trackedC, trackedC), Math.Max(MaxC ?? trackedC, trackedC));
        }
    }

    public void Add(Measurement m)
    {
        (_measured, _supporting) = (_measured + 1, _supporting + m.Pooled);
        for (var k = 0; k < settings.Peaks.Count; k++)
        {
            if (m.Singlets[k] is { Present: true } singlet)
            {
                // Later values rest on a better running average.
                ref var sums = ref _singlets[k];
                var weight = Math.Min(++sums.Count, AveragedSinglets.Memory);
                sums.Transients += m.Pooled;
                sums.Weight += weight;
                sums.Amplitude += weight * singlet.Amplitude;
                sums.WidthHz += weight * singlet.WidthHz;
                sums.AmplitudeVariance += singlet.AmplitudeSigma.Squared();
                sums.HzVariance += m.Covariance[k, k];
                sums.SharedRatio = m.SharedVarianceRatio;
            }
        }
    }

    /// <summary>Each reference's result, given the scan's temperature and the offsets learned between them.</summary>
    public ReferenceReading?[] References(
        double temperatureC, double variance, ReferenceOffsets offsets, AveragedSinglets? average, double frequencyMHz)
    {
        var found = settings.Peaks.Indices.Select(k =>
        {
            var (sums, ownC) = (_singlets[k], temperatureC + offsets[k]);
            if (sums.Count < LeastShare * _measured || sums.Count == 0
                || settings.Peaks[k].LineIn(settings.Calibration) is not { } line)
            {
                return null;
            }

            var share =
                (1 + (sums.SharedRatio * Math.Min(sums.Count - 1, AveragedSinglets.Memory))) / ((double)sums.Count).Squared();

            // The mean of a running average counts its first transients more than once, which adds half to its variance.
            var fromAverage = average!.AmplitudeVariance(k) * (sums.Count > 1 ? 1.5 : 1) / sums.Transients;
            return new ReferenceReading
            {
                TemperatureC = ownC,
                SigmaC = Math.Sqrt(sums.HzVariance * share) * line.SlopeCPerPpm / frequencyMHz,
                Amplitude = sums.Amplitude / sums.Weight,
                AmplitudeSigma = Math.Sqrt(Math.Max(sums.AmplitudeVariance * share, fromAverage)),
                LinewidthHz = sums.WidthHz / sums.Weight,
                WaterShiftPpm = line.WaterShiftPpm(ownC),
            };
        }).ToArray();
        var total = found.Sum(reference => reference is null ? 0 : Weights.Of(settings.Weighting, reference));
        double Weight(ReferenceReading reference) => Weights.Of(settings.Weighting, reference) / total;

        // What the singlets' own noise does not explain of the scan's variance is water's, and common to them all.
        var common = Math.Max(0, variance - found.Sum(r => r is null ? 0 : (Weight(r) * r.SigmaC).Squared()));
        return [.. found.Select(
            r => r is null ? null : r with { Weight = Weight(r), SigmaC = Math.Sqrt(r.SigmaC.Squared() + common) })];
    }

    private struct Sums
    {
        public int Count, Transients;
        public double Weight, Amplitude, WidthHz, AmplitudeVariance, HzVariance, SharedRatio;
    }
}
