namespace ThermoMonitor.Thermometry;

/// <summary>What the source says a readout is for.</summary>
public enum ReadoutKind
{
    /// <summary>A metabolite transient, unless its signal shows it to be a water reference.</summary>
    Transient,

    /// <summary>Unsuppressed water.</summary>
    WaterReference,

    /// <summary>Receiver noise with no excitation.</summary>
    Noise,

    /// <summary>A point of a transmit-gain series in the voxel.</summary>
    GainSeries,

    /// <summary>A point of a transmit-gain series in the external phantom.</summary>
    ExternalGainSeries,

    /// <summary>A point of an echo-time series of unsuppressed water.</summary>
    EchoSeries,

    /// <summary>A navigator: a water reference if it holds unsuppressed water, and otherwise skipped.</summary>
    Navigator,
}
