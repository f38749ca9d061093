namespace ThermoMonitor.Acquisition.Simulation;

/// <summary>How one simulated transient departs from the rest.</summary>
internal sealed record Disturbance
{
    public static Disturbance None { get; } = new();

    public double ShiftHz { get; init; }

    public double BroadeningHz { get; init; }

    /// <summary>Scales the scenario's shim gradients.</summary>
    public double ShimScale { get; init; } = 1;

    /// <summary>Scales the whole signal, as a change of receive sensitivity does.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>Scales each singlet.</summary>
    public Singlets Scale { get; init; } = new(1, 1, 1);

    /// <summary>The transient's own echo time, in a series where it varies; <see cref="Scale"/> gives its effect.</summary>
    public double? EchoTimeMs { get; init; }

    public double LipidAmplitude { get; init; }

    /// <summary>Scales the water alone, as suppression that fails does.</summary>
    public double WaterScale { get; init; } = 1;

    /// <summary>Turns water's phase against the singlets', as unstable suppression does.</summary>
    public double WaterPhaseRad { get; init; }
}
