using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>Measures a voxel's water references as they come, averaging consecutive ones, and hands each to the level.</summary>
internal sealed class ReferenceCollector(ScanInfo scan, ThermometerSettings settings, AbsoluteLevel level)
{
    private bool _isUnsearched;
    private int? _knownTop;
    private ReferenceMeter? _meter;

    public WaterReference? Latest => level.Reference;

    /// <summary>How many have come since the last transient.</summary>
    public int Run { get; private set; }

    /// <summary>Closes the block of references that came last, and has its own singlets check it.</summary>
    public void EndRun()
    {
        SearchSinglets();
        Run = 0;
    }

    /// <summary>A scan's one reference needs the check. Interleaved ones are tied to it by the transients around them.</summary>
    public void SearchSinglets()
    {
        if (_isUnsearched && level is { ReferencesInScan: 1, Reference: not null }
            && OwnTemperatureOf(_meter!.Block, _meter.Block.Count, _meter.DwellS, _knownTop) is { } own)
        {
            level.SetOwnTemperature(own);
        }

        _isUnsearched = false;
    }

    /// <summary>The temperature by the singlets in the newest FIDs of a pool of unsuppressed ones, if they show any.</summary>
    public OwnTemperature? OwnTemperatureOf(TransientPool pool, int count, double dwellS, int? knownTop)
    {
        var fid = pool.Mean(count);
        var analyzer = new TransientAnalyzer(scan, dwellS, fid.Length / 2, settings);
        var weighted = new WeightedTemperature(scan.FrequencyMHz, settings, new ReferenceOffsets(settings.Peaks.Count));
        return analyzer.Measure(fid, 0, knownTop, null, needsWater: true) is null
            && analyzer.Measurement is { IsUnsuppressed: true, Water: { } water } m && weighted.Compute(m, water.Hz)
                ? new(weighted.ValueC, weighted.Variance + weighted.DisagreementC.Squared(), analyzer.CancelsSidebands
                    ? null
                    : analyzer.Conjugate)
                : null;
    }

    /// <summary>False if the FID holds no dominant water line, or one that does not pass the caller's test.</summary>
    public bool TryTake(ReadOnlySpan<float> fid, Readout readout, int? knownTop, Predicate<WaterReference>? isCredible = null)
    {
        if (_meter is null || (_meter.DwellS, _meter.Points) != (readout.DwellS, readout.Points))
        {
            (_meter, Run) = (new ReferenceMeter(scan.FrequencyMHz, readout.DwellS, readout.Points), 0);
        }

        if (Run == 0)
        {
            _meter.Block.Clear();
        }

        _meter.Block.Add(fid, readout.TimeS + readout.TakenLaterS);
        var reference = fid.ContainsAnyExcept(0f) ? _meter.Measure(_meter.Block, _meter.Block.Count, knownTop) : null;
        if (reference is null || isCredible?.Invoke(reference) == false)
        {
            _meter.Block.DropNewest();
            return false;
        }

        reference = reference with
        {
            Doubts = readout.Doubts,
            IsLater = readout.TakenLaterS > 0,
            IsUnproven = readout.Kind == ReadoutKind.Navigator,
        };
        (_isUnsearched, _knownTop) = (true, knownTop);
        level.SetReference(reference, replaces: Run++ > 0, carried: false);
        return true;
    }

    /// <summary>Takes one that was measured elsewhere.</summary>
    public void Take(WaterReference reference) => level.SetReference(reference, replaces: false, carried: false);
}
