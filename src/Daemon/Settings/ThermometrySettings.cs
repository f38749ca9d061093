using System.ComponentModel.DataAnnotations;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Settings;

/// <summary>The written form of <see cref="ThermometerSettings"/>.</summary>
internal sealed record ThermometrySettings
{
    /// <summary>From melting ice to a warmed phantom. A larger number is in Fahrenheit or kelvin.</summary>
    public const double ColdestBaselineC = 0;
    public const double HottestBaselineC = 60;

    /// <summary>A built-in calibration's name, or a file.</summary>
    [FilePath(OrName = true)]
    public string Calibration { get; init; } = Thermometry.Calibration.Zhu2008.Name;

    public Weighting Weighting { get; init; } = Weighting.AOverSigma;

    public WaterSource? WaterSource { get; init; }

    public Metabolite? LoneSinglet { get; init; }

    [Range(0, 4096)]
    public int? PointsBeforeEcho { get; init; }

    public bool EchoTopFromHeader { get; init; }

    public PulseSequence? Sequence { get; init; }

    [Range(ColdestBaselineC, HottestBaselineC)]
    public double? BaselineC { get; init; }

    [Range(50.0, 200)]
    public double? ChangeSlopeCPerPpm { get; init; }

    public ThermometerSettings Resolve() => new()
    {
        Calibration = CalibrationFile.Resolve(Calibration),
        Weighting = Weighting,
        WaterSource = WaterSource,
        LoneSinglet = LoneSinglet,
        PointsBeforeEcho = PointsBeforeEcho,
        EchoTopFromHeader = EchoTopFromHeader,
        Sequence = Sequence,
        BaselineC = BaselineC,
        ChangeSlopeCPerPpm = ChangeSlopeCPerPpm,
        InputWords = new()
        {
            AsWaterReference = "with --water",
            EchoTimes = "--echo-times",
            StimulusTimes = "--on and --off",
            Baseline = "--baseline-c",
        },
    };
}
