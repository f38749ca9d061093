namespace ThermoMonitor.Thermometry.Studies.Bounds;

/// <summary>One point of one curve of a sweep.</summary>
/// <param name="Panel">The paper's figure and panel, or "design" for the user's own parameters.</param>
/// <param name="Curve">What sets this curve apart in its panel.</param>
/// <param name="Axis">The name of <paramref name="X"/>.</param>
/// <param name="X">The swept value.</param>
/// <param name="Design">The experiment at this point.</param>
internal sealed record SweepPoint(string Panel, string Curve, string Axis, double X, TwoPeakDesign Design);

/// <summary>The sweeps of Tal's Figure 3 (multi-echo) and Figure 4 (block), about a given design.</summary>
internal static class PaperFigures
{
    public static IEnumerable<SweepPoint> Sweep(TwoPeakDesign design) =>
        ByDistance("design", "as given", design).Concat(design.IsBlock ? Figure4(design) : Figure3(design));

    private static IEnumerable<SweepPoint> Figure3(TwoPeakDesign design) =>
    [
        .. Each(50, 100, 200).SelectMany(t2 => ByDistance("3A", $"T2 {t2} ms", design with { T2Ms = new(t2, t2) })),
        .. ByRatio("3B", "t2Ratio", Each(0.7, 1.4), ratio => design with { T2Ms = new(100, 100 * ratio) }),
        .. ByRatio("3C", "amplitudeRatio", Each(0.7, 1.4), ratio => design with { Amplitude = new(1, ratio) }),
    ];

    private static IEnumerable<SweepPoint> Figure4(TwoPeakDesign design) =>
    [
        .. ByDelta("4A", design with { KS = new(2, 2) }),
        .. ByDelta("4B", design with { KS = new(15, 15) }),
        .. ByRatio("4C", "kRatio", Each(0.8, 1.5), ratio => design with { Delta = new(0, 0.1), KS = new(5, 5 * ratio) }),
    ];

    private static IEnumerable<SweepPoint> ByDelta(string panel, TwoPeakDesign design) =>
        Each(0.05, 0.1, 0.2).SelectMany(delta => ByDistance(panel, $"delta {delta}", design with { Delta = new(0, delta) }));

    private static IEnumerable<SweepPoint> ByDistance(string panel, string curve, TwoPeakDesign design) =>
        Enumerable.Range(6, 55).Select(step => step / 20.0)
            .Select(d => new SweepPoint(panel, curve, "distance", d, design with { Distance = d }));

    private static IEnumerable<SweepPoint> ByRatio(
        string panel, string axis, double[] distances, Func<double, TwoPeakDesign> at) =>
        from distance in distances
        from ratio in Enumerable.Range(3, 28).Select(step => step / 10.0)
        select new SweepPoint(panel, $"distance {distance}", axis, ratio, at(ratio) with { Distance = distance });

    private static double[] Each(params double[] values) => values;
}
