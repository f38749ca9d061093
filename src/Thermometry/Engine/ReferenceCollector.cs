using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Level;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Measures a voxel's water references as they come, averaging consecutive ones, and hands each to the level.</summary>
internal sealed class ReferenceCollector(double frequencyMHz, AbsoluteLevel level)
{
    private ReferenceMeter? _meter;

    public WaterReference? Latest => level.Reference;

    /// <summary>How many have come since the last transient.</summary>
    public int Run { get; private set; }

    public void EndRun() => Run = 0;

    /// <summary>False if the FID holds no dominant water line, or one that does not pass the caller's test.</summary>
    public bool TryTake(ReadOnlySpan<float> fid, Readout readout, int? knownTop, Predicate<WaterReference>? isCredible = null)
    {
        if (_meter is null || (_meter.DwellS, _meter.Points) != (readout.DwellS, readout.Points))
        {
            (_meter, Run) = (new ReferenceMeter(frequencyMHz, readout.DwellS, readout.Points), 0);
        }

        if (Run == 0)
        {
            _meter.Block.Clear();
        }

        _meter.Block.Add(fid, readout.TimeS);
        var reference = fid.ContainsAnyExcept(0f) ? _meter.Measure(_meter.Block, _meter.Block.Count, knownTop) : null;
        if (reference is null || isCredible?.Invoke(reference) == false)
        {
            _meter.Block.DropNewest();
            return false;
        }

        level.SetReference(reference, replaces: Run++ > 0, carried: false);
        return true;
    }

    /// <summary>Takes one that was measured elsewhere.</summary>
    public void Take(WaterReference reference) => level.SetReference(reference, replaces: false, carried: false);
}
