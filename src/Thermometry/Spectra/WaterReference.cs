using System.Numerics;
using System.Text.Json.Serialization;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>The temperature by a water reference's own singlets, which no drift or correction can spoil.</summary>
/// <param name="TemperatureC">Its value.</param>
/// <param name="Variance">Its random error.</param>
/// <param name="Conjugate">Whether the reference is in the wrong spectral sense; null if its sidebands hide that.</param>
internal sealed record OwnTemperature(double TemperatureC, double Variance, bool? Conjugate);

/// <summary>Unsuppressed water, measured once, in the spectral sense in which it arrived.</summary>
/// <param name="Hz">Its frequency from the carrier.</param>
/// <param name="SigmaHz">The SD of that.</param>
/// <param name="Size">Its amplitude.</param>
/// <param name="WidthHz">Its full width at half height.</param>
/// <param name="TimeS">When it was measured, on the scanner's clock.</param>
/// <param name="EchoTopS">How long after the first sample its echo peaked.</param>
/// <param name="StepS">The spacing of <paramref name="PhaseRad"/>.</param>
/// <param name="PhaseRad">Its departure from a straight phase.</param>
internal sealed record WaterReference(
    double Hz, double SigmaHz, double Size, double WidthHz, double TimeS, double EchoTopS, double StepS, double[] PhaseRad)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public ReferenceDoubts Doubts { get; init; }

    /// <summary>Whether a change of amplitude in its scan is by design, and so says nothing of motion or the coil.</summary>
    internal bool ScanSteps => Doubts.HasFlag(ReferenceDoubts.Stepped);

    /// <summary>What its own singlets say, if it has been searched for them and has some.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public OwnTemperature? Own { get; init; }

    /// <summary>True if it was taken after its scan, though it came first.</summary>
    [JsonIgnore]
    public bool IsLater { get; init; }

    /// <summary>True if nothing but its flag has yet said that it is unsuppressed.</summary>
    [JsonIgnore]
    public bool IsUnproven { get; init; }

    /// <summary>A line with no departure from a straight phase.</summary>
    public static WaterReference Straight { get; } = new(0, 0, 0, 0, 0, 0, 1, [0, 0]);

    [JsonIgnore]
    public bool IsWhole => PhaseRad.Length >= 2 && StepS > 0 && EchoTopS is >= 0 and < 1;

    /// <summary>The time between two readings of the clock; an earlier scan of the exam may be from before midnight.</summary>
    public static double AgeS(double differenceS) => Math.Abs(Math.IEEERemainder(differenceS, 86_400));

    public WaterReference InSense(bool conjugate) =>
        conjugate ? this with { Hz = -Hz, PhaseRad = [.. PhaseRad.Select(p => -p)] } : this;

    /// <summary>The lineshape on another grid, as unit phasors.</summary>
    public void SampleLineshape(SamplingGrid grid, ComplexSignal into)
    {
        for (var n = 0; n < grid.Count; n++)
        {
            var position = Math.Min(grid.Times[n] / StepS, PhaseRad.Length - 1);
            var before = Math.Min((int)position, PhaseRad.Length - 2);
            into[n] = Complex.FromPolarCoordinates(before + 1 - position, PhaseRad[before])
                + Complex.FromPolarCoordinates(position - before, PhaseRad[before + 1]);
        }

        into.Normalize();
    }
}
