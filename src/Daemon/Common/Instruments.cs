using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace ThermoMonitor.Daemon.Common;

/// <summary>A part of a transient's way through the daemon.</summary>
internal enum Stage
{
    Queue,
    Engine,
    Publish,
    Record,

    /// <summary>From the readout's last byte until its reading is handed to the broker.</summary>
    Total,
}

/// <summary>
/// Where each feature makes its metrics and traces. Only those under <see cref="Exported"/> leave the process.
/// </summary>
internal sealed class Instruments : IDisposable
{
    public const string Exported = "thermomonitor";

    private readonly Histogram<double> _latency;
    private readonly ConcurrentQueue<Counter<long>> _faults = [];

    public Instruments(string source)
    {
        (Meter, Traces) = (new(source, Product.Version), new(source, Product.Version));
        double[] bucketsS = [0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.5, 2];
        _latency = Meter.CreateHistogram<double>(
            "thermomonitor.latency", "s", "A readout's time in each stage", null, new() { HistogramBucketBoundaries = bucketsS });
    }

    public Meter Meter { get; }

    public ActivitySource Traces { get; }

    public static KeyValuePair<string, object?> Tag(string name, string? value) => new(name, value);

    public void Time(Stage stage, long start, long end) =>
        _latency.Record(Stopwatch.GetElapsedTime(start, end).TotalSeconds, Tag("stage", stage.Name()));

    public Counter<long> Counter(string name, string description) =>
        Meter.CreateCounter<long>($"thermomonitor.{name}", null, description);

    /// <summary>A counter that <see cref="Zero"/> starts.</summary>
    public Counter<long> FaultCounter(string name, string description)
    {
        var counter = Counter(name, description);
        _faults.Enqueue(counter);
        return counter;
    }

    /// <summary>Starts the counts of faults at zero, so that a query can tell "none" from "not measured".</summary>
    public void Zero()
    {
        foreach (var counter in _faults)
        {
            counter.Add(0);
        }
    }

    public void Dispose()
    {
        Meter.Dispose();
        Traces.Dispose();
    }
}
