namespace ThermoMonitor.Thermometry.B1;

/// <summary>A point of a gain series as an exam stores it: the gain in tenths of a dB, and the water's amplitude.</summary>
internal sealed record GainSample(double Gain, double Signal);

/// <summary>An exam's transmit-gain series, fitted again as each point arrives.</summary>
internal sealed class GainSeries
{
    private const int MostPoints = 64;

    private readonly List<GainSample> _points;
    private readonly PulseSequence? _scanSequence;
    private double? _scanGain;
    private bool _open;

    public GainSeries(PulseSequence? scanSequence, GainSample[]? carried, PulseSequence? carriedSequence)
    {
        (_scanSequence, _points, Sequence) = (scanSequence, [.. carried ?? []], carriedSequence);
        Refit();
    }

    public IReadOnlyList<GainSample> Points => _points;

    /// <summary>The sequence with which the points were measured.</summary>
    public PulseSequence? Sequence { get; private set; }

    public Sensitivity? Fit { get; private set; }

    /// <summary>Adds a gain-series point, or takes the scan's own gain from any other readout.</summary>
    public void Note(Readout readout)
    {
        if (readout.Kind != ReadoutKind.GainSeries)
        {
            _open = false;
            if (readout.TransmitGain is { } scanGain && scanGain != _scanGain)
            {
                _scanGain = scanGain;
                Refit();
            }
        }
        else if (readout.TransmitGain is { } gain && WaterAmplitude.Of(readout) is var signal && double.IsFinite(gain + signal))
        {
            // A finished series is replaced by the next. An unfinished one is added to, even one point a scan.
            var repeats = _points.Exists(point => point.Gain == gain);
            if ((!_open && repeats && Fit?.TransmitReference is not null) || _points.Count >= MostPoints)
            {
                _points.Clear();
            }

            (_open, Sequence) = (true, _scanSequence);
            _points.Add(new(gain, signal));
            Refit();
        }
    }

    private void Refit() => Fit = _points.Count == 0 ? null : GainCurve.Fit(
        [.. _points.Select(point => new GainPoint(point.Gain, point.Signal))], Sequence ?? PulseSequence.Steam, _scanGain);
}
