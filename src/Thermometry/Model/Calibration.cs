namespace ThermoMonitor.Thermometry;

/// <summary>One reference's line: T = intercept - slope × (water ppm - reference ppm).</summary>
/// <param name="InterceptC">The intercept.</param>
/// <param name="SlopeCPerPpm">The slope, as a positive number.</param>
public sealed record CalibrationLine(double InterceptC, double SlopeCPerPpm)
{
    /// <summary>The temperature at which water lies this far from the reference.</summary>
    public double TemperatureC(double waterShiftPpm) => InterceptC - (SlopeCPerPpm * waterShiftPpm);

    /// <summary>How far water lies from the reference at this temperature.</summary>
    public double WaterShiftPpm(double temperatureC) => (InterceptC - temperatureC) / SlopeCPerPpm;
}

/// <summary>
/// Turns chemical shifts into temperatures. A reference with no line helps identify the others, and gets no weight.
/// </summary>
public sealed record Calibration
{
    /// <summary>Zhu et al. 2008, for brain.</summary>
    public static Calibration Zhu2008 { get; } = new()
    {
        Name = "zhu2008",
        Naa = new(313.7584, 103.80),
        Cr = new(204.6695, 101.70),
        Cho = new(192.5210, 106.08),
        ValidFromC = 30,
        ValidToC = 40,
        AccuracyC = 0.5,
    };

    /// <summary>Dong et al., Eq. 9: for brain phantoms, not for patients.</summary>
    public static Calibration DongPhantom { get; } = Zhu2008 with
    {
        Name = "dong-phantom",
        Naa = new(313.9090, 103.80),
        Cr = new(204.5278, 101.70),
        Cho = new(195.0871, 106.08),
        ValidFromC = 18,
    };

    /// <summary>Cady et al. 1995, as in the neonatal literature: NAA only.</summary>
    public static Calibration Cady1995 { get; } = new()
    {
        Name = "cady1995",
        Naa = new(286.9, 94.0),
        ValidFromC = 30,
        ValidToC = 40,
        AccuracyC = 0.5,
    };

    /// <summary>The name shown in reports.</summary>
    public required string Name { get; init; }

    /// <summary>NAA's line.</summary>
    public CalibrationLine? Naa { get; init; }

    /// <summary>Creatine's line.</summary>
    public CalibrationLine? Cr { get; init; }

    /// <summary>Choline's line.</summary>
    public CalibrationLine? Cho { get; init; }

    /// <summary>Below this a temperature is extrapolated.</summary>
    public required double ValidFromC { get; init; }

    /// <summary>Above this a temperature is extrapolated.</summary>
    public required double ValidToC { get; init; }

    /// <summary>The systematic error (1 SD) inside the valid range.</summary>
    public required double AccuracyC { get; init; }

    /// <summary>One metabolite's line.</summary>
    public CalibrationLine? this[Metabolite metabolite] => metabolite switch
    {
        Metabolite.Naa => Naa,
        Metabolite.Cr => Cr,
        _ => Cho,
    };
}
