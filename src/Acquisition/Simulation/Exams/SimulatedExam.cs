using System.Globalization;
using MathNet.Numerics.Random;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Simulation.Exams;

/// <summary>Writes an example for <c>quantify</c>: three regions of one subject, a calibration phantom, and the truth.</summary>
internal static class SimulatedExam
{
    private const double WaterProtonsMM = 111_000;

    /// <returns>The exam file's path.</returns>
    public static string Write(string folder, int seed)
    {
        Directory.CreateDirectory(folder);
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var (calibration, subject) = (LoadedCoil.Phantom(random), LoadedCoil.Subject(random, hardware: 1));

        // With the heaviest loads the protocol's six gains would stop short of the insula's maximum.
        subject = subject with { ExternalReference = Math.Min(subject.ExternalReference, 2.85) };
        var regions = Tissue.Regions.Select(subject.Scan).ToList();
        foreach (var voxel in regions.Prepend(calibration.Scan(Tissue.Solution)))
        {
            MrdFile.Write(Path.Combine(folder, $"{voxel.Tissue.Name}.mrd"), Record(voxel, random.Next()));
        }

        foreach (var (name, coil) in new[] { ("external.csv", subject), ("phantom-external.csv", calibration) })
        {
            WriteTable(
                Path.Combine(folder, name),
                ["gain", "signal"],
                coil.ExternalSeries().Select(point => new object[] { point.Gain, Math.Round(point.Signal, 1) }));
        }

        WriteTable(
            Path.Combine(folder, "truth.csv"),
            ["region", "waterContentPercent", "csfPercent", "tNAA", "tCr", "Cho"],
            regions.Select(voxel => new object[]
            {
                voxel.Tissue.Name, Math.Round(100 * voxel.Tissue.WaterContent, 1), Math.Round(100 * voxel.CsfFraction, 1),
                voxel.Tissue.MM.Naa, voxel.Tissue.MM.Cr, voxel.Tissue.MM.Cho,
            }));

        var (path, known) = (Path.Combine(folder, "exam.json"), Tissue.Solution.MM);
        var listed = regions.Select(
            voxel => $$"""    { "name": "{{voxel.Tissue.Name}}", "recording": "{{voxel.Tissue.Name}}.mrd" }""");
        File.WriteAllText(path, string.Create(CultureInfo.InvariantCulture, $$"""
            {
              "schemaVersion": {{ExamFile.SchemaVersion}},
              // The external phantom, with the subject in the coil.
              "external": { "gainSeries": "external.csv", "volumeMl": {{LoadedCoil.ExternalVolumeMl}} },
              "calibration": {
                "recording": "phantom.mrd",
                "external": { "gainSeries": "phantom-external.csv", "volumeMl": {{LoadedCoil.ExternalVolumeMl}} },
                "concentrationsMM": { "tNAA": {{known.Naa}}, "tCr": {{known.Cr}}, "Cho": {{known.Cho}} }
              },
              // Each recording holds a gain series, an echo series and a spectrum. They may also be named one by one,
              // as "gainSeries", "echoSeries", "spectrum" and "water".
              "regions": [
            {{string.Join(",\n", listed)}}
              ]
            }

            """));
        return path;
    }

    private static void WriteTable(string path, string[] headings, IEnumerable<object[]> rows)
    {
        using var file = File.CreateText(path);
        var csv = new CsvWriter(file);
        foreach (var row in rows.Prepend(headings))
        {
            csv.WriteRow(row);
        }
    }

    private static Recording Record(SimulatedVoxelSeries voxel, int seed)
    {
        var perProton = voxel.PureWater * (1 - voxel.CsfFraction) / WaterProtonsMM;
        var mM = voxel.Tissue.MM;
        var spectrum = new Scenario
        {
            FrequencyMHz = 63.87,
            SpectralWidthHz = 1000,
            LinewidthHz = 3,
            RepetitionTimeS = 6,
            EchoTimeMs = LoadedCoil.EchoTimesMs[0],
            Transients = 64,
            BoundC = voxel.Tissue == Tissue.Solution ? 0.01 : 0.04,
            DriftHz = 1,
            Amplitudes = new(3 * mM.Naa * perProton, 3 * mM.Cr * perProton, 9 * mM.Cho * perProton),
            Water = WaterSource.Held,
            WaterAmplitude = voxel.Echoes[0].Signal,
        };
        (ReadoutKind Kind, double Gain, double? EchoTimeMs, double Signal)[] steps =
        [
            .. voxel.Gains.Select(point => (ReadoutKind.GainSeries, point.Gain, (double?)null, point.Signal)),
            .. voxel.Echoes.Select(point => (ReadoutKind.EchoSeries, voxel.ScanGain, (double?)point.EchoTimeMs, point.Signal)),
        ];
        var water = spectrum with
        {
            Transients = steps.Length,
            Water = WaterSource.SameFid,
            WaterAmplitude = 1,
            Disturbances = step => new Disturbance { Gain = steps[step].Signal, Scale = default },
        };

        var main = spectrum.Simulate(seed).Recording;
        var readouts = water.Simulate(seed ^ 1).Recording.Readouts.Concat(main.Readouts).Select((readout, i) =>
        {
            (readout.Kind, readout.TransmitGain, readout.EchoTimeMs) =
                i < steps.Length ? (steps[i].Kind, steps[i].Gain, steps[i].EchoTimeMs) : (readout.Kind, voxel.ScanGain, null);
            readout.TimeS = 36_000 + (i * spectrum.RepetitionTimeS);
            return readout;
        });
        return new Recording(
            main.Header with
            {
                Scan = main.Header.Scan with { Sequence = PulseSequence.Steam, VoxelVolumeMl = voxel.Tissue.VolumeMl },
            },
            readouts);
    }
}
