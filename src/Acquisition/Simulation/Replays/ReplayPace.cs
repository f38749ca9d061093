using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Simulation.Replays;

/// <summary>
/// When each readout is due. A water reference may be minutes older than its scan, and nobody wants to wait those out.
/// </summary>
internal sealed class ReplayPace(double? repetitionTimeS)
{
    private double? _lastS;
    private double _dueS;
    private bool _scanHasBegun;

    /// <summary>Seconds from the start of the replay, at recorded pace.</summary>
    public double DueS(Readout readout)
    {
        var gapS = readout.TimeS - (_lastS ?? readout.TimeS);
        _dueS += _scanHasBegun ? gapS : Math.Min(gapS, repetitionTimeS ?? 1);
        _scanHasBegun |= readout.Kind == ReadoutKind.Transient;
        _lastS = readout.TimeS;
        return _dueS;
    }
}
