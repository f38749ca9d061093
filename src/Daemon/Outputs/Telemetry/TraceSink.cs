using System.Collections.Concurrent;
using System.Diagnostics;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Outputs.Telemetry;

/// <summary>Makes a trace of each session, with its alarms as events.</summary>
internal sealed class TraceSink(Instruments instruments) : ISessionSink
{
    private readonly ConcurrentDictionary<string, Activity> _byScanner = [];

    public void Opening(SessionInfo session)
    {
        // A trace of its own: neither the child of what came before, nor the parent of what follows.
        Activity.Current = null;
        var trace = instruments.Traces.StartActivity("thermomonitor.session", ActivityKind.Server);
        Activity.Current = null;
        if (trace is not null)
        {
            _byScanner[session.Scanner] =
                trace.SetTag("session", session.Session).SetTag("scanner", session.Scanner).SetTag("exam", session.Exam);
        }
    }

    public Task Alarm(string scanner, Alarm alarm, byte[] json, Task stored)
    {
        _byScanner.GetValueOrDefault(scanner)
            ?.AddEvent(new(alarm.Name.Name(), tags: new() { ["state"] = alarm.State.Name(), ["id"] = alarm.Id }));
        return Task.CompletedTask;
    }

    public Task Ended(SessionInfo session, Task stored)
    {
        if (_byScanner.TryRemove(session.Scanner, out var trace))
        {
            var lost = session.Outcome is SessionOutcome.Cut or SessionOutcome.Failed;
            trace.SetTag("outcome", session.Outcome?.Name())
                .SetTag("transients", session.Summary?.Transients)
                .SetStatus(lost ? ActivityStatusCode.Error : ActivityStatusCode.Ok)
                .Dispose();
        }

        return Task.CompletedTask;
    }
}
