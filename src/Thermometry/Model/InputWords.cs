namespace ThermoMonitor.Thermometry.Model;

/// <summary>How a remedy tells the user to supply something. A program with options of its own names them here.</summary>
internal sealed record InputWords
{
    /// <summary>Completes "give the unsuppressed scan".</summary>
    public string AsWaterReference { get; init; } = "as the water reference";

    public string EchoTimes { get; init; } = "their echo times";

    public string StimulusTimes { get; init; } = "when the stimulus begins and ends";

    public string Baseline { get; init; } = "the setting BaselineC";
}
