using System.CommandLine;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Commands.Fit;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Commands.Quantification;

/// <summary><c>quantify</c>: tissue water, CSF fraction and concentrations, by Helms's method.</summary>
internal static class QuantifyCommand
{
    public static Command Create()
    {
        var exam = new Argument<string>("EXAM.json")
        {
            Description = "Names the series; 'simulate exam --out FOLDER' writes an example.",
        };
        var method = NumberOptions.Count(
            "--method", "1: local B1 and the external phantom; 2: without the phantom; 3: without local B1. [default: 1]", 1, 3);
        var export = new Option<string?>("--export")
        {
            Description = "Write each region's aligned, averaged and scaled spectrum as NIfTI-MRS and LCModel .RAW.",
            HelpName = "FOLDER",
        };
        var (basis, config, json) = (FitOptions.BasisOption(), SettingsOptions.ConfigOption(), JsonOutput.Option());
        var command = new Command("quantify", "Measure tissue water, CSF fraction and concentrations in the regions of an exam.")
        {
            exam, method, export, basis, config, json,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(exam);
            var settings = new ChosenSettings(SettingsFile.Load(parsed.GetValue(config)));
            var result = QuantifiedExam.Of(
                Directory.Exists(path) ? Path.Combine(path, "exam.json") : path,
                (HelmsMethod?)parsed.GetValue(method),
                settings,
                parsed.GetValue(basis));
            if (parsed.GetValue(export) is { } folder)
            {
                Export(folder, result);
            }

            if (parsed.GetValue(json))
            {
                JsonOutput.Print(result, new QuantificationJson(JsonStyle.NewOptions()).QuantifiedExam);
            }
            else
            {
                Print(result);
            }
        });
        return command;
    }

    private static void Export(string folder, QuantifiedExam exam)
    {
        Directory.CreateDirectory(folder.Length > 0 ? folder : throw new InputException("--export is empty. Give a folder."));
        foreach (var (index, region) in exam.Regions.Index())
        {
            if (region.Voxel.Spectrum is { Mean: { } fid } spectrum)
            {
                // The number keeps apart names that differ only in what a file name cannot hold.
                var name = string.Concat(region.Name.Take(60).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
                var stem = Path.Combine(folder, $"{index + 1}-{name}-scaled");
                using var first = FitInput.IsRaw(spectrum.Input)
                    ? null
                    : RecordingReader.OpenAlone(spectrum.Input).Readouts.First(readout => readout.Kind == ReadoutKind.Transient);
                SpectrumExport.Write(
                    stem, spectrum.Scan, fid.DwellS, first?.PositionMm,
                    [.. fid.Samples.Select(sample => sample * region.Chosen.SpectrumScale)]);
                Console.Error.WriteLine($"Wrote {stem}.nii.gz and .RAW.");
            }
            else
            {
                Console.Error.WriteLine($"'{region.Name}' has no spectrum to export.");
            }
        }
    }

    private static void Print(QuantifiedExam exam)
    {
        var width = Math.Max(16, exam.Regions.Max(region => region.Name.Length) + 2);
        void Row(string label, Func<RegionResult, string> cell) =>
            Console.WriteLine($"  {label,-26}{string.Concat(exam.Regions.Select(region => cell(region).PadLeft(width)))}");
        static string Show(ValueWithSigma? estimate, string format) =>
            estimate is var (value, sigma) ? $"{value.ToString(format, null)} ± {sigma.ToString(format, null)}" : "-";

        Row($"Method {exam.Method}, ± 1 SD", region => region.Name);
        Row("Water content, %", region => Show(region.WaterContentPercent, "F1"));
        Row("CSF, %", region => Show(region.CsfPercent, "F1"));
        Row("Tissue volume, ml", region => Show(region.TissueVolumeMl, "F2"));
        foreach (var name in Enum.GetValues<Metabolite>().Select(ExamFile.NameOf))
        {
            Row($"{name}, mM", region => Show(region.ConcentrationsMM[name], "F2"));
        }

        // The rest of the table is in the JSON.
        foreach (var name in exam.Regions.SelectMany(region => region.ConcentrationsMM.Keys).Intersect(["Ins", "Glx", "Lac"]))
        {
            Row($"{name}, mM", region => (region.Metabolites?[name].Reliable == false ? "? " : "")
                + Show(region.ConcentrationsMM.GetValueOrDefault(name), "F2"));
        }

        Console.WriteLine();
        foreach (var other in Enumerable.Range(1, 3).Where(number => number != exam.Method))
        {
            Row(
                $"Water by Method {other}, %",
                region => Show(region.Methods.FirstOrDefault(m => m.Method == other)?.WaterContentPercent, "F1"));
        }

        Row("Transmit reference", region => Show(region.TransmitReference, "F3"));
        Row("Flip angle, °", region => region.FlipAngleDeg?.ToString("F1", null) ?? "-");
        Row("T2 of tissue water, ms", region => Show(region.TissueT2Ms, "F1"));
        Row("T2 of CSF, ms", region => $"{region.CsfT2Ms:F0}{(region.CsfT2IsFixed ? " (fixed)" : "")}");
        Console.Out.WriteList("Notes", exam.Warnings);
    }
}
