using System.Numerics;
using System.Runtime.InteropServices;
using FftFlat;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Processing;

/// <summary>The spectrum of one combined FID, from which bands are cut as coarse time series.</summary>
internal sealed class Spectrum(Grid grid)
{
    private readonly FastFourierTransform _fft = new(grid.FftSize);
    private readonly Complex[] _bins = new Complex[grid.FftSize];
    private readonly WaterRemoval _water = new(grid);

    /// <summary>Takes an FID from its echo top on; <paramref name="conjugate"/> mends the wrong spectral sense.</summary>
    public void Load(ReadOnlySpan<float> fid, bool conjugate)
    {
        var values = MemoryMarshal.Cast<Complex, double>(_bins.AsSpan());
        var length = Math.Min(fid.Length, 2 * grid.Points);
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating(fid[..length], values);
        values[length..].Clear();
        for (var n = 1; conjugate && n < length; n += 2)
        {
            values[n] = -values[n];
        }

        _water.Load(_bins);
        for (var n = 0; n < grid.TaperPoints; n++)
        {
            _bins[grid.Points - 1 - n] *= Scalars.SmoothStep(Scalars.SmoothStep((n + 0.5) / grid.TaperPoints));
        }

        _fft.Forward(_bins);
    }

    /// <summary>The frequency of the tallest peak in a range.</summary>
    public double PeakHz(double fromHz, double toHz)
    {
        var (best, tallest) = (grid.Bin((fromHz + toHz) / 2), 0.0);
        double before = 0, here = 0;
        for (int bin = grid.Bin(fromHz), last = grid.Bin(toHz) + 1; bin <= last; bin++)
        {
            var after = At(bin).Power();
            var height = before + (2 * here) + after;
            (best, tallest) = height > tallest ? (bin - 1, height) : (best, tallest);
            (before, here) = (here, after);
        }

        return best * grid.BinHz;
    }

    /// <summary>Models the water at this frequency, for the methods that leave it out. See <see cref="WaterRemoval.Fit"/>.</summary>
    public void RemoveWater(double waterHz, ReadOnlySpan<Fitting.Line> singlets = default) => _water.Fit(grid.Bin(waterHz), singlets);

    /// <summary>Cuts out a band as it is.</summary>
    public void ExtractRaw(Band band, Series into) => Extract(band, into, static (self, bin) => self.At(bin));

    /// <summary>Cuts out a band, less the tail of the water.</summary>
    public void Extract(Band band, Series into) => Extract(band, into, static (self, bin) => self.At(bin) - self._water.Tail(bin));

    /// <summary>Cuts out the conjugate of the band's mirror image across water, and gives the frequency of the mirror.</summary>
    public double ExtractMirror(Band band, Series into)
    {
        _water.PrepareDownfield();
        Extract(band, into, static (self, bin) => Complex.Conjugate(self.At((2 * self._water.Bin) - bin)) - self._water.MirroredTail(bin));
        return _water.Bin * grid.BinHz;
    }

    /// <summary>The RMS height of a range, less water's tail, scaled so that a line's height is its amplitude over its decay.</summary>
    public double Level(double fromHz, double toHz)
    {
        var (first, last, sum) = (grid.Bin(fromHz), grid.Bin(toHz), 0.0);
        for (var bin = first; bin <= last; bin++)
        {
            sum += (At(bin) - _water.Tail(bin)).Power();
        }

        return Math.Sqrt(sum / (last - first + 1)) * grid.DwellS;
    }

    private Complex At(int bin) => _bins[bin & (grid.FftSize - 1)];

    private void Extract(Band band, Series into, Func<Spectrum, int, Complex> read)
    {
        var origin = grid.Bin(band.OriginHz);
        var target = grid.EmptyBand();
        for (int bin = grid.Bin(band.FromHz), last = grid.Bin(band.ToHz); bin <= last; bin++)
        {
            target[(bin - origin) & (grid.BandSize - 1)] = read(this, bin) * band.Gain(bin * grid.BinHz);
        }

        grid.Invert(into);
        into.Modulate(into, (double)grid.BandSize / grid.FftSize, grid.Pole((origin * grid.BinHz) - band.OriginHz));
    }
}
