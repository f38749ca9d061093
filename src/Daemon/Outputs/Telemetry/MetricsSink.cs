using System.Diagnostics.Metrics;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Outputs.Telemetry;

/// <summary>Counts readings, alarms and sessions, and times each readout.</summary>
internal sealed class MetricsSink(Instruments instruments) : ISessionSink
{
    private readonly Counter<long> _readings = instruments.Counter("readings", "Readings made, by status");
    private readonly Counter<long> _rejections = instruments.FaultCounter("rejections", "Transients rejected, by reason");
    private readonly Counter<long> _transitions = instruments.FaultCounter("alarm.transitions", "Alarm transitions");
    private readonly Counter<long> _sessions = instruments.Counter("sessions", "Sessions ended, by outcome");

    public void Reading(string scanner, Reading reading, byte[] json)
    {
        _readings.Add(1, new("scanner", scanner), new("status", reading.Status.Name()));
        if (reading.Status == ReadingStatus.Rejected)
        {
            _rejections.Add(1, new("scanner", scanner), new("reason", reading.ReasonCode));
        }
    }

    public void Timed(in ReadoutTimes times)
    {
        instruments.Time(Stage.Queue, times.Arrived, times.Started);
        instruments.Time(Stage.Engine, times.Started, times.Measured);
        instruments.Time(Stage.Publish, times.Measured, times.Announced);
        instruments.Time(Stage.Total, times.Arrived, times.Announced);
    }

    public Task Alarm(string scanner, Alarm alarm, byte[] json, Task stored)
    {
        _transitions.Add(1, new("scanner", scanner), new("name", alarm.Name.Name()), new("state", alarm.State.Name()));
        return Task.CompletedTask;
    }

    public Task Ended(SessionInfo session, Task stored)
    {
        _sessions.Add(1, new("scanner", session.Scanner), new("outcome", session.Outcome?.Name()));
        return Task.CompletedTask;
    }
}
