namespace ThermoMonitor.Thermometry;

/// <summary>One row of a table of metabolites, from a fit of the whole spectrum. What is unknown is null.</summary>
public sealed record MetaboliteLevel
{
    /// <summary>The signal of one proton of it, in the units of the scan's samples.</summary>
    public double Amplitude { get; init; }

    /// <summary>The Cramér-Rao bound of the amplitude, as an SD.</summary>
    public double AmplitudeSigma { get; init; }

    /// <summary>The same as a percentage, up to 999.</summary>
    public double CrlbPercent { get; init; }

    /// <summary>The amplitude over that of total creatine.</summary>
    public double? RatioToTCr { get; init; }

    /// <summary>Millimoles in a litre of tissue.</summary>
    public double? ConcentrationMM { get; init; }

    /// <summary>False when the bound is too wide for the value to be used alone, or the fit is poor.</summary>
    public bool Reliable { get; init; }
}
