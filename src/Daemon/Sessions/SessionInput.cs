using ThermoMonitor.Acquisition;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>One item of a session's ordered stream. Whoever takes it last disposes of it.</summary>
internal abstract class SessionInput : IDisposable
{
    /// <summary>Does what the input means, in its turn, and gives the readings that come of it.</summary>
    public abstract IReadOnlyList<Reading> ApplyTo(SessionEngine engine);

    public abstract void Dispose();
}

/// <summary>A readout from the scanner: the only input that shows the scanner to be alive.</summary>
internal sealed class ReadoutInput(Readout readout) : SessionInput
{
    public Readout Readout => readout;

    public static IEnumerable<SessionInput> AllOf(Recording recording) =>
        recording.Readouts.Select(each => new ReadoutInput(each));

    public override IReadOnlyList<Reading> ApplyTo(SessionEngine engine) => engine.Process(readout);

    public override void Dispose() => readout.Dispose();
}
