using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition;

/// <summary>One scan, from a file, a folder or the simulator.</summary>
public sealed class Recording
{
    internal Recording(SessionHeader header, IEnumerable<Readout> readouts) => (Header, Readouts) = (header, readouts);

    /// <summary>What holds for the whole scan.</summary>
    public SessionHeader Header { get; }

    /// <summary>
    /// The readouts in order, made as they are asked for. Each enumeration gives new ones, which are the caller's.
    /// </summary>
    public IEnumerable<Readout> Readouts { get; }

    /// <summary>What the reader noticed: the water reference it chose, files it skipped. Complete after an enumeration.</summary>
    public IReadOnlyList<string> Notes => NoteList;

    /// <summary><see cref="Notes"/> with their codes.</summary>
    internal IReadOnlyList<Notice> Notices => NoteList.Notices;

    internal NoteList NoteList { get; init; } = [];

    internal AxisCorrections Corrections { get; init; }

    /// <summary>False if the source gave no time of day, so that times count only from the first readout.</summary>
    internal bool HasClock { get; init; } = true;
}
