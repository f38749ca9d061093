using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>
/// An output of sessions. It takes the events that it cares for, in order for each scanner, on the engine's thread: so it
/// must neither block nor throw. A task that it gives ends when its audience has been told.
/// </summary>
internal interface ISessionSink
{
    /// <summary>A session has its scanner; the alarms that its start closes come next, and then <see cref="Started"/>.</summary>
    void Opening(SessionInfo session)
    {
    }

    Task Started(SessionInfo session) => Task.CompletedTask;

    void Reading(string scanner, Reading reading, byte[] json)
    {
    }

    void Timed(in ReadoutTimes times)
    {
    }

    void Sensitivity(string scanner, Sensitivity sensitivity)
    {
    }

    void Setup(string scanner, SetupInForce setup)
    {
    }

    /// <summary>A request that came with no way to answer it has been turned down.</summary>
    void Refused(string scanner, string request, string reason)
    {
    }

    /// <summary>A transition, not to be passed on before <paramref name="stored"/>. It is kept until the task ends.</summary>
    Task Alarm(string scanner, Alarm alarm, byte[] json, Task stored) => Task.CompletedTask;

    /// <summary>A transition of an earlier run, which is unresolved or was never delivered.</summary>
    Task AlarmRestored(string scanner, Alarm alarm, byte[] json) => Task.CompletedTask;

    /// <summary>The end, not to be passed on before <paramref name="stored"/>.</summary>
    Task Ended(SessionInfo session, Task stored) => Task.CompletedTask;
}

/// <summary>The <see cref="System.Diagnostics.Stopwatch"/> timestamps of one readout, from its last byte to the sinks.</summary>
internal readonly record struct ReadoutTimes(long Arrived, long Started, long Measured, long Announced);
