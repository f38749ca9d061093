namespace ThermoMonitor.Thermometry.Studies.Bounds;

/// <summary>A planned experiment on two Gaussian peaks, A and B. The defaults are those of Tal's paper.</summary>
internal sealed record TwoPeakDesign
{
    /// <summary>True for the block design, false for the multi-echo one.</summary>
    public bool IsBlock { get; init; }

    /// <summary>The peaks' separation over √2 FWHM (Tal, Eq. 5).</summary>
    public double Distance { get; init; } = 1;

    public double FwhmHz { get; init; } = 8;

    public int Points { get; init; } = 64;

    public double SpectralWidthHz { get; init; } = 64;

    public double NoiseSd { get; init; } = 1;

    public PeakPair Amplitude { get; init; } = new(1, 1);

    public IReadOnlyList<double> EchoTimesMs { get; init; } = [0, 50, 100, 150, 200, 250, 300, 350];

    public PeakPair T2Ms { get; init; } = new(100, 100);

    public int Transients { get; init; } = 60;

    public double RepetitionTimeS { get; init; } = 2;

    public double OnS { get; init; } = 30;

    public double OffS { get; init; } = 90;

    public PeakPair Delta { get; init; } = new(0.1, 0.1);

    public PeakPair KS { get; init; } = new(2, 2);

    public double SeparationHz => Distance * Math.Sqrt(2) * FwhmHz;

    public TemporalModel Temporal(int peak) => IsBlock
        ? TemporalModel.Block(
            [.. Enumerable.Range(0, Transients).Select(i => i * RepetitionTimeS)], OnS, OffS, Delta[peak], KS[peak])
        : TemporalModel.MultiEcho(EchoTimesMs, T2Ms[peak]);
}

/// <summary>A value for each of the two peaks.</summary>
internal readonly record struct PeakPair(double A, double B)
{
    public double this[int peak] => peak == 0 ? A : B;
}
