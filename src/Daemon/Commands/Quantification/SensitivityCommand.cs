using System.CommandLine;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Commands.Quantification;

/// <summary><c>sensitivity</c>: fits a transmit-gain series.</summary>
internal static class SensitivityCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("INPUT")
        {
            Description = "A recording with a gain series, or a CSV with the columns gain (tenths of a dB) or voltage, and "
                + "signal.",
        };
        var sequence = Choice.Option<PulseSequence>(
            "--sequence", "The sequence. [default: the setting's, the header's, or steam]");
        var gains = NumberOptions.List(
            "--gains", "G,G,...", "The gain of each FID, where the recording lacks them.", -1000, 1000);
        var scanGain = NumberOptions.One(
            "--scan-gain", "G", "The scan's own gain or voltage, to get its flip angle.", -1000, 10_000);
        var external = new Option<bool>("--external") { Description = "Fit the external phantom's series and not the voxel's." };
        var (config, json) = (SettingsOptions.ConfigOption(), JsonOutput.Option());
        var command = new Command("sensitivity", "Fit a transmit-gain series: the local transmit reference, and the gain to set.")
        {
            input, sequence, gains, scanGain, external, config, json,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(input);
            var settings = SettingsFile.Load(parsed.GetValue(config));
            var series = WaterSeries.ReadGains(path, parsed.GetValue(external), parsed.GetList(gains));
            var gain = parsed.GetValue(scanGain) is { } given
                ? (series.InVolts ? GainPoint.ToGain(given) : given)
                : series.ScanGain;
            var fit = series.TryFit(parsed.GetValue(sequence) ?? settings.Thermometry.Sequence, gain);
            if (parsed.GetValue(json))
            {
                JsonOutput.Print(fit, WireJson.Instance.Sensitivity);
            }
            else if (fit.Advice is null)
            {
                Print(path, fit, series.InVolts);
            }

            return fit.Advice is null ? ExitCodes.Done : throw new NoResultException($"{path}: {fit.Advice}");
        });
        return command;
    }

    private static void Print(string path, Sensitivity fit, bool inVolts)
    {
        Console.WriteLine($"""
            {path}: {fit.Points} points, {fit.Sequence.Name()}
              Transmit reference  {fit.TransmitReference:F3} ± {fit.TransmitReferenceSigma:F3}
              Signal at 90°       {fit.MaxSignal:G5} ± {fit.MaxSignalSigma:G3}
              Set for 90°         {(inVolts ? $"{fit.TransmitReference:F1} V" : $"gain {fit.GainToSet:F1} (tenths of a dB)")}
              Flip angle of scan  {(fit.FlipAngleDeg is { } degrees ? $"{degrees:F1}°" : "unknown: give --scan-gain")}

              {(inVolts ? "Voltage" : "Gain"),8}{"Angle",8}{"Signal",12}{"Fitted",12}
            """);
        foreach (var point in fit.Series)
        {
            var transmit = GainPoint.ToLinear(point.Gain);
            Console.WriteLine($"  {(inVolts ? transmit : point.Gain),8:0.#}{90 * transmit / fit.TransmitReference,7:F0}°"
                + $"{point.Signal,12:G5}{point.Fitted,12:G5}{(point.Used ? "" : "  left out")}");
        }
    }
}
