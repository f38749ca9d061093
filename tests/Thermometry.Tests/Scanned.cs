using System.Globalization;
using System.Numerics;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests;

/// <summary>A scan that has been through the engine.</summary>
internal sealed record Scanned(Thermometer Engine, List<Reading> Readings, IReadOnlyList<double> TrueC)
{
    public IReadOnlyList<double> TrueT10C { get; init; } = TrueC;

    public IReadOnlyList<double> TrueT90C { get; init; } = TrueC;

    public ScanSummary Summary { get; } = Engine.Summarize();

    public IEnumerable<Reading> Usable => Readings.Where(reading => reading.TemperatureC is not null);

    public IEnumerable<double> Errors => Usable.Select(reading => reading.TemperatureC!.Value - TrueC[reading.Index]);

    public IEnumerable<double> TrackedErrors => Usable.Select(reading => reading.TrackedC!.Value - TrueC[reading.Index]);

    public IEnumerable<bool> Covered => Errors.Zip(Usable, (error, reading) => Math.Abs(error) < 2 * reading.SigmaC);

    public IEnumerable<bool> TrackedCovered =>
        TrackedErrors.Zip(Usable, (error, reading) => Math.Abs(error) < 2 * reading.TrackedSigmaC);

    public static Scanned Of(
        Scenario scenario,
        int seed = 1,
        ThermometerSettings? settings = null,
        ExamState? exam = null,
        Action<int, Readout>? edit = null)
    {
        var scan = scenario.Simulate(seed);
        return Of(scan.Recording, settings, exam, edit) with
        {
            TrueC = scan.TrueC,
            TrueT10C = scan.TrueT10C,
            TrueT90C = scan.TrueT90C,
        };
    }

    public static Scanned Of(
        Recording recording, ThermometerSettings? settings = null, ExamState? exam = null, Action<int, Readout>? edit = null)
    {
        var engine = new Thermometer("test", recording.Header.Scan, settings, exam);
        List<Reading> readings = [];
        foreach (var (index, readout) in recording.Readouts.Index())
        {
            using (readout)
            {
                edit?.Invoke(index, readout);
                readings.AddRange(engine.Process(readout));
            }
        }

        return new(engine, readings, []);
    }

    public static List<Scanned> Seeds(Scenario scenario, int count) =>
        [.. Enumerable.Range(101, count).Select(seed => Of(scenario, seed))];

    /// <summary>A real set, with its water reference if one is named.</summary>
    public static Recording Real(string folder, string metabolite, string? water = null) => RecordingReader.Open(
        Prerequisite.SharedData($"real/{folder}/{metabolite}"),
        water is null ? null : Prerequisite.SharedData($"real/{folder}/{water}"));

    /// <summary>One of the hard cases, with its water reference if it has one, and its truth.</summary>
    public static Scanned Case(string file, ThermometerSettings? settings = null)
    {
        var (path, name) = (Prerequisite.SharedData($"cases/{file}"), Path.GetFileNameWithoutExtension(file));
        var water = path.Replace(name, $"{name}-water", StringComparison.Ordinal);
        var rows = File.ReadLines(Prerequisite.SharedData($"cases/{name}.truth.csv")).Select(line => line.Split(',')).ToList();
        double[] Column(string heading) => [.. rows.Skip(1).Select(row =>
            double.Parse(row[Math.Max(1, Array.IndexOf(rows[0], heading))], CultureInfo.InvariantCulture))];
        return Of(RecordingReader.Open(path, File.Exists(water) ? water : null), settings) with
        {
            TrueC = Column("temperatureC"),
            TrueT10C = Column("t10C"),
            TrueT90C = Column("t90C"),
        };
    }

    public static void Edit(Readout readout, Func<Complex, double, Complex> byTime)
    {
        var samples = readout.Samples;
        for (var n = 0; n < samples.Length; n += 2)
        {
            var value = byTime(new(samples[n], samples[n + 1]), n / 2 % readout.Points * readout.DwellS);
            (samples[n], samples[n + 1]) = ((float)value.Real, (float)value.Imaginary);
        }
    }
}

internal static class Statistic
{
    public static double Rms(this IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    public static double Share(this IEnumerable<bool> values) => values.Average(value => value ? 1 : 0);
}
