using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Commands.Fit;

/// <summary>What <c>fit</c> prints for a person.</summary>
internal static class FitText
{
    public static void Write(TextWriter output, FitResult result)
    {
        if (result.Metabolites is { } metabolites)
        {
            output.WriteLine($"{TextOutput.Printable(result.Input)}: lines {result.LinewidthHz:F1} Hz wide, SNR {result.Snr:F0}");
            output.WriteLine($"  Basis: {TextOutput.Printable(result.Basis ?? "")}");
            output.WriteLine();
            output.WriteLine($"  {"",-10}{"Amplitude",12}{"CRLB %",9}{"/ tCr",9}{"mM",9}");
            foreach (var (name, level) in metabolites)
            {
                output.WriteLine(
                    $"  {name,-10}{level.Amplitude,12:G4}{level.CrlbPercent,9:F1}"
                    + $"{level.RatioToTCr?.ToString("F3", null) ?? "-",9}"
                    + $"{level.ConcentrationMM?.ToString("F2", null) ?? "-",9}{(level.Reliable ? "" : "  ?")}");
            }

            output.WriteLine();
            output.WriteLine($"  ? Not to be used alone: a bound over {MetaboliteTable.WidestUsablePercent} %, or a poor fit.");
            output.WriteLine(
                $"  Lac/NAA {(result.LacToNaa is { } ratio ? $"{ratio:F3} ± {result.LacToNaaSigma:F3}" : "unknown")}");
        }

        output.WriteList("Notes", result.Warnings);
    }
}
