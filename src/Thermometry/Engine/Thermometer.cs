using System.Numerics;

namespace ThermoMonitor.Thermometry;

#pragma warning disable CS9113, CA1822
/// <summary>The engine of one scan: readouts in, readings out. Deterministic, and not thread-safe.</summary>
public sealed class Thermometer(string session, ScanInfo scan, ThermometerSettings? settings = null, ExamState? exam = null)
{
    /// <summary>The exam's transmit-gain fit; a new object whenever it changes.</summary>
    public Sensitivity? Sensitivity => null;

    /// <summary>Takes the next readout, which stays the caller's, and gives its readings. The list is reused by the next call.</summary>
    public IReadOnlyList<Reading> Process(Readout readout) => throw new NotImplementedException();

    /// <summary>The result of the scan so far.</summary>
    public ScanSummary Summarize() => throw new NotImplementedException();

    /// <summary>What the exam's next scan should start from.</summary>
    public ExamState CarryOver() => throw new NotImplementedException();

    /// <summary>The latest accepted transient and its fit, or the aligned average of the scan. Changes no state.</summary>
    internal SpectrumView? Spectrum(bool averaged) => throw new NotImplementedException();

    /// <summary>The coil-combined, aligned, phased mean FID from the echo top on, with NAA at 2.01 ppm if 0 Hz is 4.65 ppm.</summary>
    internal Complex[]? AveragedFid() => throw new NotImplementedException();
}
