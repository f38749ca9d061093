namespace ThermoMonitor.Thermometry.Model;

/// <summary>The phased metabolite band and its fit, for display. The three lists are parallel, in rising ppm.</summary>
internal sealed record SpectrumView(
    IReadOnlyList<float> Ppm,
    IReadOnlyList<float> Data,
    IReadOnlyList<float> Fit,
    IReadOnlyDictionary<Metabolite, double> PeaksPpm);
