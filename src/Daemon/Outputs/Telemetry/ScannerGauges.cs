using System.Diagnostics.Metrics;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Outputs.Telemetry;

/// <summary>Each scanner's present state, read when metrics are collected.</summary>
internal sealed class ScannerGauges(ScannerRegistry scanners, Instruments instruments) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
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
        Gauge("dose.t10", null, "The same for the hottest tenth of the voxel", s => s.Reading?.Cem43T10Min);
        Gauge("dose.t90", null, "The dose that nine tenths of the voxel have had", s => s.Reading?.Cem43T90Min);
        Gauge(
            "t10",
            "Cel",
            "The temperature that a tenth of the voxel exceeds, only while it is live",
            s => s.State == Liveness.Live ? s.Last?.Distribution?.T10C : null);
        Gauge("queue.depth", null, "Readouts that wait for the engine", s => s.QueueDepth);
        Gauge("alarms.unresolved", null, "Alarms that are active, acknowledged or latched", s => s.Alarms.Count);
        instruments.Meter.CreateObservableGauge(
            "thermomonitor.sessions.active",
            () => scanners.Views().Count(s => s.Session is { EndedAt: null }),
            description: "Sessions under way");
        return Task.CompletedTask;

        void Gauge(string name, string? unit, string description, Func<ScannerView, double?> value) =>
            instruments.Meter.CreateObservableGauge($"thermomonitor.{name}", () => Measure(value), unit, description);

        IEnumerable<Measurement<double>> Measure(Func<ScannerView, double?> value) => scanners.Views()
            .Where(s => value(s) is not null)
            .Select(s => new Measurement<double>(value(s)!.Value, Instruments.Tag("scanner", s.Name)));
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
