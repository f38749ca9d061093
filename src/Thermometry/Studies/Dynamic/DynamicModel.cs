using System.Text.Json.Serialization;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>What changes through a recording, and how.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<DynamicModel>))]
internal enum DynamicModel
{
    [JsonStringEnumMemberName("constant")]
    Constant,

    [JsonStringEnumMemberName("linear")]
    Linear,

    [JsonStringEnumMemberName("exponential")]
    Exponential,

    [JsonStringEnumMemberName("multi-echo")]
    MultiEcho,

    [JsonStringEnumMemberName("block")]
    Block,
}

/// <summary>A model, and for a block design when the stimulus begins and ends, in seconds from the first transient.</summary>
internal sealed record DynamicDesign(DynamicModel Model, double OnS = 30, double OffS = 90)
{
    public bool IsOfTemperature => Model is not (DynamicModel.MultiEcho or DynamicModel.Block);
}

internal sealed record Parameter(double Value, double Sigma);

/// <summary>The joint (2D) and piecewise (1D) fits of a recording.</summary>
/// <param name="Model">The model fitted.</param>
/// <param name="Transients">How many went into the fits.</param>
/// <param name="Fits">
/// False when the data scatter about the model by more than their errors allow; the sigmas are then widened to match.
/// </param>
/// <param name="ReducedChiSquare">Of the piecewise values about the model.</param>
/// <param name="Fit2D">The joint fit's parameters.</param>
/// <param name="Fit1D">The piecewise fit's.</param>
/// <param name="AccuracyC">The systematic error of the temperatures, which is in neither sigma.</param>
internal sealed record DynamicResult(
    DynamicModel Model,
    int Transients,
    bool Fits,
    double? ReducedChiSquare,
    IReadOnlyDictionary<string, Parameter> Fit2D,
    IReadOnlyDictionary<string, Parameter> Fit1D,
    double? AccuracyC) : ResultWithWarnings
{
    [JsonPropertyOrder(-1)]
    public int SchemaVersion { get; } = 1;
}
