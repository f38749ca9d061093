using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>The singlets' phase against water's in one transient, and how its error goes with the temperature's.</summary>
internal readonly record struct RelativePhase(double Rad, double Variance, double CovarianceC);

/// <summary>
/// The causal spectral-temporal estimate (Tal). Amplitudes and widths are already shared through the running average; this shares
/// the relative phase too. Half the variance of a frequency comes from not knowing the phase, so where the phase holds still,
/// its departure from its own mean tells that half, and is subtracted. The mean is learned, never assumed, and if the phase
/// proves not to hold still the tie is dropped.
/// </summary>
internal sealed class TemperatureTracker
{
    private const int PhaseMemory = 400;
    private const int LeastPhases = 12;

    // The phase does not hold still if it jumps or creeps by so many SDs, or jitters with so many times its variance.
    private const double JumpSds = 4.5;
    private const double CreepSds = 1;
    private const double JitterVariances = 2;

    // The tied filter is trusted within so many of the free one's variances; and until it is this old, only if nearly as sure.
    private const double AgreementVariances = 6;
    private const int MaturePhases = 64;
    private const double YoungVarianceRatio = 1.5;

    private readonly TrendFilter _free = new();
    private readonly TrendFilter _tied = new();
    private int _phases;
    private double _meanRad;
    private double _recent;
    private double _excess;
    private double _meanCorrection;
    private double _correctionVariance;

    public void Clear()
    {
        _free.Clear();
        Untie();
    }

    public void Untie()
    {
        _tied.Clear();
        (_phases, _recent, _excess) = (0, 0, 1);
    }

    public void Add(double timeS, double temperatureC, double variance, RelativePhase? relativePhase)
    {
        _free.Add(timeS, temperatureC, variance);
        if (relativePhase is not { } phase || !HoldsStill(phase))
        {
            Untie();
            return;
        }

        _phases++;
        var share = 1.0 / Math.Min(_phases, PhaseMemory);
        var gain = phase.CovarianceC / phase.Variance;
        _meanRad += share * (phase.Rad - _meanRad);
        _meanCorrection += share * ((gain * phase.Rad) - _meanCorrection);
        _correctionVariance = ((1 - share).Squared() * _correctionVariance) + (share.Squared() * gain * phase.CovarianceC);
        _tied.Add(timeS, temperatureC - (gain * phase.Rad), Math.Max(variance - (gain * phase.CovarianceC), 0.3 * variance));
    }

    public Trend At(double timeS)
    {
        var free = _free.At(timeS);
        if (_phases < LeastPhases)
        {
            return free;
        }

        var tied = _tied.At(timeS);
        tied = tied with { Level = tied.Level + _meanCorrection, Variance = tied.Variance + _correctionVariance };

        // A tie that was only lately made has less history than the free filter; one that disagrees with it is slipping.
        var agrees = (tied.Level - free.Level).Squared() < AgreementVariances * free.Variance;
        return agrees && (_phases >= MaturePhases || tied.Variance < YoungVarianceRatio * free.Variance) ? tied : free;
    }

    // Tests for a jump, for a creep and for jitter.
    private bool HoldsStill(RelativePhase phase)
    {
        if (_phases == 0)
        {
            return true;
        }

        var surprise = (phase.Rad - _meanRad) / Math.Sqrt(phase.Variance * (1 + (1.0 / _phases)));
        _recent += (surprise - _recent) / 8;
        _excess += (surprise.Squared() - _excess) / 24;
        return Math.Abs(surprise) < JumpSds && Math.Abs(_recent) < CreepSds && _excess < JitterVariances;
    }
}
