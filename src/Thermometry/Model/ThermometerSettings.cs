using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry;

/// <summary>The choices that a <see cref="Thermometer"/> leaves to its user.</summary>
public sealed record ThermometerSettings
{
    /// <summary>The calibration.</summary>
    public Calibration Calibration { get; init; } = Calibration.Zhu2008;

    /// <summary>The weighting behind <see cref="Reading.TemperatureC"/>.</summary>
    public Weighting Weighting { get; init; } = Weighting.AOverSigma;

    /// <summary>Overrides the water source that the data suggest.</summary>
    public WaterSource? WaterSource { get; init; }

    /// <summary>Names the singlet of a spectrum that has only one, which is otherwise refused.</summary>
    public Metabolite? LoneSinglet { get; init; }

    /// <summary>Points to drop before the echo top; by default they are counted from the water signal.</summary>
    public int? PointsBeforeEcho { get; init; }

    /// <summary>Takes that count from <see cref="Readout.PointsBeforeEcho"/> instead.</summary>
    public bool EchoTopFromHeader { get; init; }

    /// <summary>Overrides the header's sequence in the gain-series fit. With neither, STEAM is assumed.</summary>
    public PulseSequence? Sequence { get; init; }

    /// <summary>
    /// The voxel's temperature when the exam began. It lets tissue without singlets be measured, as a change from there.
    /// </summary>
    public double? BaselineC { get; init; }

    /// <summary>The slope of such a change, as a positive number; by default that of the calibration's NAA line.</summary>
    public double? ChangeSlopeCPerPpm { get; init; }

    internal double ChangeSlope => ChangeSlopeCPerPpm ?? (Calibration.Naa ?? Calibration.Zhu2008.Naa!).SlopeCPerPpm;

    internal ReferencePeaks Peaks { get; init; } = ReferencePeaks.Brain;

    internal InputWords InputWords { get; init; } = new();
}
