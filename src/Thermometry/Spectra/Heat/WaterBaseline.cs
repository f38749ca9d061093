using System.Text.Json.Serialization;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Spectra.Heat;

/// <summary>The voxel's signals before it was heated, in their true spectral sense. Exams store it.</summary>
/// <param name="FrequencyMHz">The carrier of the scan that gave it.</param>
/// <param name="Conjugate">Whether that scan's samples were in the wrong sense.</param>
/// <param name="Line">Water's fitted line.</param>
/// <param name="Envelope">Water's FID about that line's frequency.</param>
internal sealed record WaterBaseline(double FrequencyMHz, bool Conjugate, WaterReference Line, SampledSignal Envelope)
{
    /// <summary>With these two the same, amplitudes can be compared.</summary>
    public double? EchoTimeMs { get; init; }

    public double? RepetitionTimeS { get; init; }

    /// <summary>True if the voxel was uneven already, so that the envelope is only a guess from the singlets' shape.</summary>
    public bool IsGuessed { get; init; }

    public SingletShape? Singlets { get; init; }

    public FatBaseline? Fat { get; init; }

    [JsonIgnore]
    public bool IsWhole => Line.IsWhole && Envelope.IsWhole && Fat?.Signal.IsWhole != false;
}

/// <summary>The singlets at the baseline.</summary>
/// <param name="DecaysPerS">Each one's own.</param>
/// <param name="Gaussian">The decay that they share.</param>
/// <param name="Transients">How many showed it.</param>
/// <param name="OverWater">Their summed amplitude over water's.</param>
internal readonly record struct SingletShape(double[] DecaysPerS, double Gaussian, double Transients, double OverWater);

/// <summary>
/// Fat's methylene at the baseline: its frequency, width, amplitude over water's, and its band about that frequency.
/// </summary>
internal sealed record FatBaseline(double Hz, double WidthHz, double OverWater, SampledSignal Signal);
