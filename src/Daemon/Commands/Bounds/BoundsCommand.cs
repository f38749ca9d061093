using System.CommandLine;
using System.Text.Json.Serialization;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Studies.Bounds;

namespace ThermoMonitor.Daemon.Commands.Bounds;

/// <summary><c>bounds</c>: what spectral-temporal fitting gains over piecewise fitting, for planning a scan.</summary>
internal static class BoundsCommand
{
    public static Command Create()
    {
        var command = new Command(
            "bounds", "Compare the Cramér-Rao bounds of piecewise (1D) and spectral-temporal (2D) fitting.");
        var options = new DesignOptions(command);
        var sweep = new Option<string?>("--sweep")
        {
            Description = "Write a sweep over distance and the panels of Tal's Figure 3 or 4 as CSV. [default: standard output]",
            HelpName = "FILE.csv",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = JsonOutput.Option();
        command.Add(sweep);
        command.Add(json);
        command.SetAction(parsed =>
        {
            var design = options.Load(parsed);
            if (parsed.GetValue(sweep) is { } path)
            {
                RecordingArguments.CheckOutput(path);
                using var file = File.CreateText(path);
                WriteSweep(file, design);
            }
            else if (parsed.GetResult(sweep) is not null)
            {
                WriteSweep(
                    parsed.GetValue(json) ? throw new InputException("With --json, give --sweep a file.") : Console.Out, design);
                return;
            }

            Print(BoundsResult.Of(design), parsed.GetValue(json));
        });
        return command;
    }

    private static void Print(BoundsResult result, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.Print(result, new BoundsJson(JsonStyle.NewOptions()).BoundsResult);
            return;
        }

        Console.WriteLine(
            $"Least SD of {result.Parameter}: {result.Model}, distance {result.Distance} ({result.SeparationHz:F1} Hz apart)");
        Console.WriteLine($"  {"Peak",-6}{"1D",12}{"2D",12}{"Gain",10}");
        foreach (var (peak, bound) in result.Peaks)
        {
            Console.WriteLine($"  {peak,-6}{bound.Sd1D,12:G5}{bound.Sd2D,12:G5}{bound.Gain,10:G4}");
        }
    }

    private static void WriteSweep(TextWriter output, TwoPeakDesign design)
    {
        var csv = new CsvWriter(output);
        csv.WriteRow("panel", "curve", "axis", "x", "distance", "peak", "sd1D", "sd2D", "gain");
        foreach (var point in PaperFigures.Sweep(design))
        {
            foreach (var (peak, bound) in BoundsOrNone(point.Design))
            {
                csv.WriteRow(
                    point.Panel, point.Curve, point.Axis, point.X, point.Design.Distance,
                    peak, bound.Sd1D, bound.Sd2D, bound.Gain);
            }
        }
    }

    // A sweep may take wide peaks out of a narrow spectrum; the curve just ends there.
    private static Dictionary<string, PeakBound> BoundsOrNone(TwoPeakDesign design)
    {
        try
        {
            return BoundsResult.Of(design).Peaks;
        }
        catch (NoResultException)
        {
            return [];
        }
    }
}

/// <summary>The bounds of both peaks. Those of B, the one that changes in the paper's block design, stand at the top.</summary>
internal sealed record BoundsResult(
    int SchemaVersion, string Model, string Parameter, double Distance, double SeparationHz, Dictionary<string, PeakBound> Peaks)
{
    public double Sd1D => Peaks["B"].Sd1D;

    public double Sd2D => Peaks["B"].Sd2D;

    public double Gain => Peaks["B"].Gain;

    public static BoundsResult Of(TwoPeakDesign design)
    {
        var (a, b) = CramerRao.Of(design);
        var (model, parameter) = design.IsBlock ? (BoundsModel.Block, "delta") : (BoundsModel.MultiEcho, "t2Ms");
        return new(1, model.Name(), parameter, design.Distance, design.SeparationHz, new() { ["A"] = a, ["B"] = b });
    }
}

[JsonSerializable(typeof(BoundsResult))]
internal sealed partial class BoundsJson : JsonSerializerContext;
