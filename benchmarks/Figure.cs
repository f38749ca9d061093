using System.Diagnostics;
using HdrHistogram;

namespace ThermoMonitor.Benchmarks;

/// <summary>Prints one measured figure beside its target.</summary>
internal static class Figure
{
    public static void Print(string name, string value, string target = "", bool? met = null) =>
        Console.WriteLine($"{name,-44}{value,-46}{target}{met switch { true => ": met", false => ": MISSED", null => "" }}");

    public static LongHistogram NewHistogram() => new(TimeStamp.Minutes(10), 3);

    public static double Ms(this HistogramBase ticks, double percentile) =>
        1000.0 * ticks.GetValueAtPercentile(percentile) / Stopwatch.Frequency;
}
