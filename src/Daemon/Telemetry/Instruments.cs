using System.Diagnostics;
using System.Diagnostics.Metrics;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.CommandLine;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Telemetry;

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

/// <summary>The daemon's metrics and traces. Only those under <see cref="Exported"/> leave the process.</summary>
internal sealed class Instruments : IDisposable
{
    public const string Exported = "thermomonitor";

    private readonly Meter _meter;
    private readonly ActivitySource _traces;
    private readonly Histogram<double> _latency;
    private readonly Counter<long> _readings, _rejections, _transitions, _sessions, _refusals, _unpublished;

    public Instruments(string source)
    {
        (_meter, _traces) = (new(source, Product.Version), new(source, Product.Version));
        double[] bucketsS = [0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.5, 2];
        _latency = _meter.CreateHistogram<double>(
            "thermomonitor.latency", "s", "A readout's time in each stage", null, new() { HistogramBucketBoundaries = bucketsS });
        _readings = Counter("readings", "Readings made, by status");
        _rejections = Counter("rejections", "Transients rejected, by reason");
        _transitions = Counter("alarm.transitions", "Alarm transitions");
        _sessions = Counter("sessions", "Sessions ended, by outcome");
        _refusals = Counter("connections.refused", "Scanner connections refused, or ended for a fault");
        _unpublished = Counter("readings.unpublished", "Readings not published because the broker was away or behind");
    }

    /// <summary>
    /// Records the time since <paramref name="start"/>, and gives the timestamp at which the next stage starts.
    /// </summary>
    public long Time(Stage stage, long start)
    {
        var now = Stopwatch.GetTimestamp();
        Time(stage, start, now);
        return now;
    }

    public void Time(Stage stage, long start, long end) =>
        _latency.Record(Stopwatch.GetElapsedTime(start, end).TotalSeconds, Tag("stage", stage.Name()));

    public void Count(string scanner, Reading reading)
    {
        _readings.Add(1, Tag("scanner", scanner), Tag("status", reading.Status.Name()));
        if (reading.Status == ReadingStatus.Rejected)
        {
            _rejections.Add(1, Tag("scanner", scanner), Tag("reason", reading.Reason?.Split(':')[0]));
        }
    }

    public void Count(string scanner, Alarm alarm) =>
        _transitions.Add(1, Tag("scanner", scanner), Tag("name", alarm.Name.Name()), Tag("state", alarm.State.Name()));

    public void Count(SessionInfo ended) =>
        _sessions.Add(1, Tag("scanner", ended.Scanner), Tag("outcome", ended.Outcome?.Name()));

    /// <summary>Starts the counts of faults at zero, so that a query can tell "none" from "not measured".</summary>
    public void Zero()
    {
        foreach (var counter in (ReadOnlySpan<Counter<long>>)[_rejections, _transitions, _refusals, _unpublished])
        {
            counter.Add(0);
        }
    }

    public void ConnectionRefused() => _refusals.Add(1);

    public void ReadingUnpublished() => _unpublished.Add(1);

    /// <summary>Starts a trace of its own for the session.</summary>
    public Activity? StartTrace(SessionInfo session)
    {
        Activity.Current = null;
        var trace = _traces.StartActivity("thermomonitor.session", ActivityKind.Server);
        Activity.Current = null;
        return trace?.SetTag("session", session.Session).SetTag("scanner", session.Scanner).SetTag("exam", session.Exam);
    }

    public void ObserveBroker(Func<bool> connected, Func<int> outbox)
    {
        _meter.CreateObservableGauge(
            "thermomonitor.broker.connected", () => connected() ? 1 : 0, null, "1 while the broker is connected");
        _meter.CreateObservableGauge("thermomonitor.outbox.depth", outbox, null, "Messages that wait for the broker");
    }

    public void ObserveScanners(Func<IEnumerable<ScannerView>> scanners)
    {
        Gauge(
            "temperature",
            "Cel",
            "The tracked temperature, only while it is live",
            s => s.State == Liveness.Live ? s.Last?.TrackedC : null);
        Gauge(
            "session.temperature",
            "Cel",
            "The whole-scan temperature of the session that has ended, until the next begins",
            s => s.Session?.Summary?.TemperatureC);
        Gauge("dose", null, "The exam's thermal dose in CEM43 minutes", s => s.Reading?.Cem43Min);
        Gauge("queue.depth", null, "Readouts that wait for the engine", s => s.QueueDepth);
        Gauge("alarms.unresolved", null, "Alarms that are active, acknowledged or latched", s => s.Alarms.Count);
        _meter.CreateObservableGauge(
            "thermomonitor.sessions.active",
            () => scanners().Count(s => s.Session is { EndedAt: null }),
            description: "Sessions under way");

        void Gauge(string name, string? unit, string description, Func<ScannerView, double?> value) =>
            _meter.CreateObservableGauge($"thermomonitor.{name}", () => Measure(value), unit, description);

        IEnumerable<Measurement<double>> Measure(Func<ScannerView, double?> value) => scanners()
            .Where(s => value(s) is not null)
            .Select(s => new Measurement<double>(value(s)!.Value, Tag("scanner", s.Name)));
    }

    public void Dispose()
    {
        _meter.Dispose();
        _traces.Dispose();
    }

    private static KeyValuePair<string, object?> Tag(string name, string? value) => new(name, value);

    private Counter<long> Counter(string name, string description) =>
        _meter.CreateCounter<long>($"thermomonitor.{name}", null, description);
}
