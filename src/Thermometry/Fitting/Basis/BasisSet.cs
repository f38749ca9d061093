using System.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>The signals that a spectrum is taken to be a sum of, each for one unit of concentration.</summary>
internal sealed record BasisSet(double FrequencyMHz, IReadOnlyList<BasisSpectrum> Spectra)
{
    /// <summary>The chemical shift of 0 Hz. Frequency rises as ppm falls.</summary>
    public const double CarrierPpm = 4.65;

    public double? EchoTimeMs { get; init; }

    public PulseSequence? Sequence { get; init; }

    /// <summary>That of a file's samples.</summary>
    public double? DwellS { get; init; }

    public bool IsSimulated { get; init; }

    /// <summary>Whether one proton gives a signal of one, without which water cannot give the scale.</summary>
    public bool IsPerProton { get; init; } = true;

    public static double Hz(double ppm, double frequencyMHz) => (CarrierPpm - ppm) * frequencyMHz;

    public static double Ppm(double hz, double frequencyMHz) => CarrierPpm - (hz / frequencyMHz);
}

/// <summary>One signal of a basis.</summary>
internal abstract class BasisSpectrum(string name)
{
    public string Name => name;

    /// <summary>Its FID at a scan's field and dwell time, with no more decay than is its own.</summary>
    public abstract Complex[] Sample(double frequencyMHz, double dwellS, int points);
}
