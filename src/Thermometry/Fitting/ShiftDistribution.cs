using System.Collections.Immutable;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>
/// How water's signal is spread over frequency, against its baseline. One instance is filled again for each FID.
/// </summary>
internal sealed class ShiftDistribution
{
    /// <summary>Bins are a degree wide near the centre and widen outwards, where a thin tail cannot be resolved anyway.</summary>
    public const double FinestPpm = 0.0096;
    private const double Widening = 0.14;
    private const int ColderBins = 19;
    private const int HotterBins = 21;

    public const int Bins = ColderBins + 1 + HotterBins;

    /// <summary>Each bin's distance from <see cref="CentreHz"/>.</summary>
    public static ImmutableArray<double> Ppm { get; } = [.. Enumerable.Range(0, Bins).Select(bin => Place(bin))];

    /// <summary>The bins' edges, of which there is one more.</summary>
    public static ImmutableArray<double> EdgesPpm { get; } = [.. Enumerable.Range(0, Bins + 1).Select(edge => Place(edge - 0.5))];

    /// <summary>Where a line of the baseline's shape matches best, from the carrier.</summary>
    public double CentreHz { get; set; }

    /// <summary>False if that one line explains the signal, and the bins say no more.</summary>
    public bool IsSpread { get; set; }

    /// <summary>Each bin's share of the signal.</summary>
    public double[] Shares { get; } = new double[Bins];

    /// <summary>The signal's centre of mass, from the carrier.</summary>
    public double MeanHz { get; set; }

    /// <summary>The whole signal over the baseline's.</summary>
    public double Amplitude { get; set; }

    /// <summary>The RMS share of the signal that the bins leave unexplained.</summary>
    public double Misfit { get; set; }

    /// <summary>How much longer the signal lasts than the baseline's, as a share. No heat can make that positive.</summary>
    public double Narrowing { get; set; }

    public void SetEven(double hz, double amplitude)
    {
        (CentreHz, MeanHz, Amplitude, IsSpread, Misfit) = (hz, hz, amplitude, false, 0);
        Array.Clear(Shares);
        Shares[ColderBins] = 1;
    }

    private static double Place(double bin) => FinestPpm * Math.Sinh((bin - ColderBins) * Widening) / Widening;
}
