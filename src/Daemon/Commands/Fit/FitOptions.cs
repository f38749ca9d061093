using System.CommandLine;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Commands.Fit;

/// <summary>The options that make a <see cref="FitPlan"/>.</summary>
internal sealed class FitOptions
{
    private static readonly WaterScaling Usual = new();

    private readonly Option<double?> _echo =
        NumberOptions.One("--echo-time-ms", "MS", "The echo time. [default: the header's]", 0.1, 1000);

    private readonly Option<PulseSequence?> _sequence =
        Choice.Option<PulseSequence>("--sequence", "The sequence. [default: the setting's, the header's, or press]");

    private readonly Option<double?> _frequency = NumberOptions.One(
        "--frequency-mhz", "MHZ", "The field of .RAW files (HZPPPM). [default: the file's, or the basis's]", 10, 1300);

    private readonly Option<double?> _width = NumberOptions.One(
        "--spectral-width-hz", "HZ", "The bandwidth of .RAW files (1 / DELTAT). [default: the file's, or the basis's]", 100, 1e6);

    private readonly Option<double?> _waterMM =
        NumberOptions.One("--water-mm", "MM", $"The concentration of tissue water. [default: {Usual.WaterMM}]", 1000, 56_000);

    private readonly Option<double?> _waterT2 =
        NumberOptions.One("--water-t2-ms", "MS", $"The T2 of tissue water. [default: {Usual.WaterT2Ms}]", 10, 10_000);

    private readonly Option<double?> _metaboliteT2 =
        NumberOptions.One("--metabolite-t2-ms", "MS", $"The T2 of metabolites. [default: {Usual.MetaboliteT2Ms}]", 10, 10_000);

    private readonly Option<string?> _config = SettingsOptions.ConfigOption();

    public FitOptions(Command command)
    {
        Option[] all = [Basis, _echo, _sequence, _frequency, _width, _waterMM, _waterT2, _metaboliteT2, _config];
        Array.ForEach(all, command.Add);
    }

    public Option<string?> Basis { get; } = BasisOption();

    public static Option<string?> BasisOption() => new("--basis")
    {
        Description = "An LCModel basis. [default: simulated for the scan's field, echo time and sequence]",
        HelpName = "FILE.BASIS",
    };

    public FitPlan Load(ParseResult parsed)
    {
        var engine = new ChosenSettings(SettingsFile.Load(parsed.GetValue(_config))).Thermometer;
        var path = parsed.GetValue(Basis);
        return new(
            path,
            new(parsed.GetValue(_frequency), 1 / parsed.GetValue(_width))
            {
                EchoTimeMs = parsed.GetValue(_echo),
                Sequence = parsed.GetValue(_sequence) ?? engine.Sequence,
            },
            new()
            {
                WaterMM = parsed.GetValue(_waterMM) ?? Usual.WaterMM,
                WaterT2Ms = parsed.GetValue(_waterT2) ?? Usual.WaterT2Ms,
                MetaboliteT2Ms = parsed.GetValue(_metaboliteT2) ?? Usual.MetaboliteT2Ms,
            },
            engine);
    }
}
