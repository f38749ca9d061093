using MathNet.Numerics.Random;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Studies.Precision;

/// <summary>
/// A Monte Carlo study in batches. They and their seeds are fixed beforehand, so the result does not depend on how threads
/// share them.
/// </summary>
internal sealed class MonteCarloPlan
{
    // The SD of fewer transients is itself uncertain by over a quarter.
    private const int LeastRepeats = 8;

    // Enough to keep a workstation's cores busy.
    private const int MostBatches = 16;

    private readonly PrecisionStudy _study;
    private readonly Degradation _degradation;
    private readonly int _passes;
    private readonly int[] _seeds;

    public MonteCarloPlan(PrecisionStudy study, Degradation degradation, int trials, int seed)
    {
        (_study, _degradation) = (study, degradation);
        _passes = 1 + (int)Math.Ceiling((trials - 1.0) / study.Transients);
        _seeds = new Xoshiro256StarStar(seed).NextInt32s(Math.Min(_passes, MostBatches));
    }

    public int Batches => _seeds.Length;

    public IReadOnlyList<Notice> Notices => _study.Snr / double.Hypot(1, _degradation.Noise) < TransientAnalyzer.PoolSnr
        ?
        [
            new(
                "would-pool",
                "In this much noise the singlets of one transient could not be found afresh: a live scan would pool several."),
        ]
        : [];

    /// <summary>One batch's share of the passes over the recording.</summary>
    public List<SingletTrial?[]?[]> Run(int batch) => _study.Pass(_degradation, (_passes + batch) / Batches, _seeds[batch]);

    /// <summary>The scatter among the recording's transients, as recorded or in the first pass; null if too few.</summary>
    public PrecisionTable? Repeats(IReadOnlyList<SingletTrial?[]?[]> passes, bool asRecorded)
    {
        if (_study.Transients < LeastRepeats)
        {
            return null;
        }

        return PrecisionTable.OfRepeats(asRecorded ? _study.Pass(default, 1, 0)[0] : passes[0]);
    }
}
