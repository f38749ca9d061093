using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>
/// What a joint fit keeps of one transient: about 4 KB, whatever its size. Frequencies and phases are in its band's frame.
/// </summary>
internal sealed record Observation(ComplexSignal Band, double NoiseVariance, Line[] Lines, bool[] Present, int Pooled)
{
    /// <summary>Seconds since the first reading, or for a multi-echo model the echo time in ms.</summary>
    public double X { get; init; }

    public WaterObservation? Water { get; init; }

    public static Observation Of(TransientAnalyzer analyzer)
    {
        var (m, follower) = (analyzer.Measurement, analyzer.Follower!);
        var band = analyzer.Extractor!.Grid.NewSignal();
        band.CopyFrom(follower.Aligned);
        return new(
            band,
            follower.NoiseVariance,
            [.. analyzer.Average!.Model.Lines],
            [.. m.Singlets.Select(s => s.Present)],
            m.Pooled);
    }
}

/// <summary>A transient's own water, and the temperature that the engine made of that.</summary>
/// <param name="Hz">Its frequency.</param>
/// <param name="VarianceHz">The variance of that.</param>
/// <param name="PhaseRad">Its phase, if it is strong enough for that to be taken as known.</param>
/// <param name="Piecewise">The temperature from this water alone.</param>
/// <param name="RelativePhase">The singlets' phase against it, and that phase's variance.</param>
internal sealed record WaterObservation(
    double Hz,
    double VarianceHz,
    double? PhaseRad,
    CoursePoint Piecewise,
    RelativePhase RelativePhase);
