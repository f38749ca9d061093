using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>Measures water references of one length and dwell time; consecutive ones are averaged.</summary>
internal sealed class ReferenceMeter(double frequencyMHz, double dwellS, int points)
{
    private const double LeastSnr = 20;

    // Broader than this it is lipid or an artefact.
    private const double WidestPpm = 0.3;

    // Unsuppressed water makes up nearly all of the FID's start; a poor shim can hide some from the fit.
    private const double LeastShareOfSignal = 0.3;

    private (SamplingGrid Grid, FidSpectrum FidSpectrum, WaterFit Fit)? _tools;

    public double DwellS => dwellS;

    public int Points => points;

    public TransientPool Block { get; } = new((int)Math.Min(points, SamplingGrid.LongestS / dwellS));

    /// <summary>The water in the newest FIDs of a pool, or null if they hold no dominant narrow line.</summary>
    /// <remarks>With <paramref name="reachHz"/>, water is the tallest line that near the carrier, and fat may dwarf it.</remarks>
    public WaterReference? Measure(TransientPool pool, int count, int? knownTop, double? reachHz = null)
    {
        var fid = pool.Mean(count);
        var top = Math.Min(knownTop ?? EchoTop.Find(fid, dwellS) ?? 0, fid.Length / 4);
        fid = fid[(2 * top)..];
        if (_tools is null)
        {
            var made = new SamplingGrid(frequencyMHz, dwellS, fid.Length / 2, 0.5);
            _tools = (made, new FidSpectrum(made), new WaterFit(made));
        }

        var (grid, spectrum, fit) = _tools.Value;
        spectrum.Load(fid, conjugate: false);
        var water = fit.Fit(spectrum, -reachHz ?? -0.5 / dwellS, reachHz ?? 0.5 / dwellS);
        var dominates = reachHz is not null || water.Size > LeastShareOfSignal * SignalLevel.Of(fid).Start;
        if (!(water.Snr >= LeastSnr && water.WidthHz < WidestPpm * frequencyMHz && dominates))
        {
            return null;
        }

        var lineshape = grid.NewSignal();
        fit.GetLineshape(lineshape);
        var phases = Enumerable.Range(0, grid.Count).Select(n => lineshape[n].Phase).ToArray();
        return new(water.Hz, water.SigmaHz, water.Size, water.WidthHz, pool.MeanTimeS(count), top * dwellS, grid.StepS, phases);
    }
}
