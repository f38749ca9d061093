using System.Numerics;
using FftFlat;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>One FID from its echo top on, with one coil's worth of samples.</summary>
internal sealed record Fid(Complex[] Samples, double DwellS, double FrequencyMHz)
{
    public Fid Conjugated() => this with { Samples = Array.ConvertAll(Samples, Complex.Conjugate) };

    /// <summary>The same, with what lay at <paramref name="hz"/> moved to zero.</summary>
    public Fid CentredOn(double hz)
    {
        var (moved, phasor) = (new Complex[Samples.Length], Complex.One);
        var step = Complex.FromPolarCoordinates(1, -2 * Math.PI * hz * DwellS);
        for (var n = 0; n < moved.Length; n++, phasor *= step)
        {
            moved[n] = Samples[n] * phasor;
        }

        return this with { Samples = moved };
    }
}

/// <summary>
/// The bins of a spectrum that are fitted, and the time grid on which a model is made for them. That grid is no finer than
/// keeps downfield signals from folding in, so the cost does not grow with the scan's bandwidth.
/// </summary>
internal sealed class FitWindow
{
    private const double LeastBandwidthPpm = 9;
    private const double TaperShare = 0.1;

    private readonly FastFourierTransform _fft;
    private readonly Complex[] _buffer;
    private readonly double[] _taper;
    private readonly int _first;

    /// <param name="fid">The data.</param>
    /// <param name="highPpm">The downfield end.</param>
    /// <param name="lowPpm">The upfield end.</param>
    /// <param name="durationS">How much of the FID is wanted at least.</param>
    public FitWindow(Fid fid, double highPpm, double lowPpm, double durationS)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(fid.Samples.Length, durationS / fid.DwellS));
        size = fid.Samples.Length < size * 0.6 ? size / 2 : size;
        var points = Math.Min(size, fid.Samples.Length);
        var stride = 1 << Math.Max(0, Math.ILogB(1 / (fid.DwellS * LeastBandwidthPpm * fid.FrequencyMHz)));
        (MHz, StepS, BinHz, DataDwellS) = (fid.FrequencyMHz, stride * fid.DwellS, 1 / (size * fid.DwellS), fid.DwellS);
        (_fft, _buffer, _taper) = (new(size / stride), new Complex[size / stride], new double[points / stride]);

        // A line that is cut off before the transform's end would ring across the spectrum.
        double Taper(int n) => points == size ? 1 : Scalars.SmoothStep((points - n) / (TaperShare * points));
        for (var n = 0; n < _taper.Length; n++)
        {
            _taper[n] = n == 0 ? 0.5 : Taper(n * stride);
        }

        Spectrum = new Complex[size];
        for (var n = 0; n < points; n++)
        {
            Spectrum[n] = fid.Samples[n] * (n == 0 ? 0.5 : Taper(n)) / stride;
        }

        new FastFourierTransform(size).Forward(Spectrum);
        _first = (int)Math.Ceiling(BasisSet.Hz(highPpm, MHz) / BinHz);
        Data = new Complex[Math.Min((int)(BasisSet.Hz(lowPpm, MHz) / BinHz) - _first + 1, size)];
        for (var k = 0; k < Data.Length; k++)
        {
            Data[k] = Spectrum[(_first + k) & (size - 1)];
        }

        Filled = (double)points / size;
    }

    public double MHz { get; }

    public double BinHz { get; }

    public double DataDwellS { get; }

    /// <summary>The spacing and number of a model's points.</summary>
    public double StepS { get; }

    public int Points => _taper.Length;

    /// <summary>The share of the transform that holds data, and so of the bins that are independent.</summary>
    public double Filled { get; }

    /// <summary>All the data's bins, in the order of a transform.</summary>
    public Complex[] Spectrum { get; }

    public Complex[] Data { get; }

    public double Hz(int bin) => (_first + bin) * BinHz;

    public Complex[] NewColumn() => new Complex[Data.Length];

    /// <summary>The window's bins of a model's series.</summary>
    public void Transform(Complex[] series, Complex[] into)
    {
        for (var n = 0; n < _taper.Length; n++)
        {
            _buffer[n] = series[n] * _taper[n];
        }

        _buffer.AsSpan(_taper.Length).Clear();
        _fft.Forward(_buffer);
        for (var k = 0; k < into.Length; k++)
        {
            into[k] = _buffer[(_first + k) & (_buffer.Length - 1)];
        }
    }

    /// <summary>The series that has these bins, faded out over <paramref name="edgePpm"/> at each end, and no others.</summary>
    public Complex[] Invert(Complex[] bins, double edgePpm)
    {
        var series = new Complex[_buffer.Length];
        for (var k = 0; k < bins.Length; k++)
        {
            var inside = Math.Min(k + 1, bins.Length - k) * BinHz / (edgePpm * MHz);
            series[(_first + k) & (series.Length - 1)] = bins[k] * Scalars.SmoothStep(inside);
        }

        _fft.Inverse(series);
        return series;
    }

    /// <summary>The same bins with as many again between them, for a picture.</summary>
    public Complex[] Interpolate(Complex[] bins)
    {
        // The line through the ends is set aside, or the step there would ring.
        var (from, slope) = (bins[0], (bins[^1] - bins[0]) / (bins.Length - 1));
        var series = Invert([.. bins.Select((bin, k) => bin - from - (slope * k))], edgePpm: 1e-9);
        for (var n = 0; n < series.Length; n++)
        {
            // What little lies before time zero has wrapped round to the end.
            var time = n < 0.95 * series.Length ? n : n - series.Length;
            series[n] *= Complex.FromPolarCoordinates(1, -Math.PI * time / series.Length);
        }

        _fft.Forward(series);
        return [.. Enumerable.Range(0, (2 * bins.Length) - 1).Select(i => i % 2 == 0
            ? bins[i / 2]
            : series[(_first + (i / 2)) & (series.Length - 1)] + from + (slope * i / 2))];
    }
}
