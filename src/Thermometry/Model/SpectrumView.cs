namespace ThermoMonitor.Thermometry.Model;

/// <summary>The phased metabolite band and its fit, for display. The three lists are parallel, in rising ppm.</summary>
internal sealed record SpectrumView(
    IReadOnlyList<float> Ppm,
    IReadOnlyList<float> Data,
    IReadOnlyList<float> Fit,
    IReadOnlyDictionary<Metabolite, double> PeaksPpm)
{
    /// <summary>The voxel's latest temperatures, where they are known.</summary>
    public HistogramView? Histogram { get; init; }
}

/// <summary>The share of the voxel in each degree, from the one centred on <paramref name="FirstC"/> up.</summary>
internal sealed record HistogramView(int FirstC, IReadOnlyList<float> Shares);
