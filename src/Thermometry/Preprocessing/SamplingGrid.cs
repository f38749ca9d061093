using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>
/// The two time axes of a scan: the FID's own, and the coarse one on which a band of its spectrum is fitted.
/// A band takes about 250 points whatever the FID's length, which is what makes the fits cheap.
/// </summary>
internal sealed class SamplingGrid
{
    /// <summary>The longest part of an FID that is ever used.</summary>
    public const double LongestS = 1.05;

    // The widest band, with its edges, for peaks no further upfield than NAA.
    private const double BandPpm = 3.2;
    private const double NaaPpm = 2.01;

    private readonly FastFourierTransform _fft;
    private readonly Complex[] _buffer;

    public SamplingGrid(double frequencyMHz, double dwellS, int available, double windowS, ReferencePeaks? peaks = null)
    {
        (MHz, DwellS, BeyondNaaPpm) = (frequencyMHz, dwellS, Math.Max(0, NaaPpm - peaks?.Min(peak => peak.Ppm) ?? 0));
        FftSize = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(available, Math.Ceiling(windowS / dwellS)));
        Points = Math.Min(available, FftSize);
        TaperPoints = (int)Math.Min(Points / 5.0, Math.Max(0.06 * Points, 4 / MHz / dwellS));
        BinHz = 1 / (FftSize * dwellS);
        var bandBins = (BandPpm + BeyondNaaPpm) * MHz / BinHz;
        BandSize = Math.Max(64, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(bandBins)));
        StepS = 1 / (BinHz * BandSize);
        Count = (int)((Points - TaperPoints) * dwellS / StepS) / ComplexSignal.Stride * ComplexSignal.Stride;
        Times = [.. Enumerable.Range(0, Count).Select(n => n * StepS)];
        Ones = [.. Times.Select(_ => 1.0)];
        _fft = new FastFourierTransform(BandSize);
        _buffer = new Complex[BandSize];
    }

    public double MHz { get; }

    public double DwellS { get; }

    /// <summary>How much further upfield than NAA's the bands must reach.</summary>
    public double BeyondNaaPpm { get; }

    /// <summary>The FID points used, the last <see cref="TaperPoints"/> of which are faded out and never fitted.</summary>
    public int Points { get; }

    public int TaperPoints { get; }

    public int FftSize { get; }

    public double BinHz { get; }

    /// <summary>The size of a band's transform.</summary>
    public int BandSize { get; }

    /// <summary>The points of a band's series, and their spacing.</summary>
    public int Count { get; }

    public double StepS { get; }

    public double[] Times { get; }

    public double[] Ones { get; }

    public ComplexSignal NewSignal() => new(Count);

    public int Bin(double hz) => (int)Math.Round(hz / BinHz);

    /// <summary>The argument of <see cref="ComplexSignal.Modulate"/> for a shift and a decay.</summary>
    public Complex Pole(double hz, double decayPerS = 0) => new(-decayPerS * StepS, 2 * Math.PI * hz * StepS);

    /// <summary>
    /// Fit weights that leave out the first <paramref name="durationS"/> of a series, and with it all broad signals.
    /// </summary>
    public void FillRamp(double durationS, double[] weights)
    {
        durationS = Math.Min(durationS, Count * StepS / 4);
        for (var n = 0; n < Count; n++)
        {
            weights[n] = Scalars.SmoothStep((Times[n] / durationS) - 0.5);
        }
    }

    /// <summary>Sets the series to exp(-g t²).</summary>
    public void FillGaussian(double gaussian, ComplexSignal into)
    {
        // Each point is the last times a ratio that itself falls geometrically; the floor keeps out subnormal numbers.
        var fall = Math.Exp(-2 * gaussian * StepS * StepS);
        double value = 1, ratio = Math.Sqrt(fall);
        for (var n = 0; n < Count; n++, value = value > 1e-30 ? value * ratio : value, ratio *= value > 1e-30 ? fall : 1)
        {
            into.Re[n] = value;
        }

        Array.Clear(into.Im);
    }

    /// <summary>The spectrum of a series, in a buffer that the next transform reuses.</summary>
    public Span<Complex> Transform(ComplexSignal series)
    {
        for (var n = 0; n < Count; n++)
        {
            _buffer[n] = series[n];
        }

        _buffer.AsSpan(Count).Clear();
        _fft.Forward(_buffer);
        return _buffer;
    }

    /// <summary>An empty band spectrum to fill and pass to <see cref="Invert"/>.</summary>
    public Span<Complex> EmptyBand()
    {
        Array.Clear(_buffer);
        return _buffer;
    }

    public void Invert(ComplexSignal into)
    {
        _fft.Inverse(_buffer);
        for (var n = 0; n < Count; n++)
        {
            into[n] = _buffer[n];
        }
    }
}
