using System.Numerics;
using System.Text.RegularExpressions;
using ThermoMonitor.Acquisition.Formats.LcModel;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Acquisition.Simulation.Exams;
using ThermoMonitor.Daemon.Commands.Quantification;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Daemon.Tests.Commands.Quantification;

public sealed class WholeSpectrumExamTests : IDisposable
{
    private static readonly ScanInfo Scan = new(123.26) { EchoTimeMs = 30, Sequence = PulseSequence.Press };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, true)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task An_exam_goes_from_spectra_to_concentrations(bool givesBasis, bool phantomHasSpectrum)
    {
        // The example's gain and echo series, with the fitting challenge's spectra put on their scale.
        var (path, basis) =
            (SimulatedExam.Write(_folder.Path, 1), Prerequisite.SharedData("fitting/challenge/press3T_30ms.BASIS"));
        var region = QuantifiedExam.Of(path, null, new ChosenSettings(SettingsFile.Load(null))).Regions[0];
        var perMM = 1 / (111_000 * region.Chosen.SpectrumScale);
        var brain = RawFile.Read(Prerequisite.SharedData("fitting/challenge/dataset11.RAW")).Samples.Chunk(2);
        const double ChallengePerMM = 0.6975; // Its water of 49,920 is 35,815 mM, at two protons each.
        Write("brain", [.. brain.Select(pair => new Complex(pair[0], pair[1]) * perMM / ChallengePerMM)]);

        var solution = new Complex[2048];
        var phantomWater = WaterSeries.ReadEchoes(_folder.File("phantom.mrd"), null).Points[0].Signal * Math.Exp(30.0 / 600);
        foreach (var (name, mM) in new[] { ("NAA", 12.5), ("Cr", 10), ("PCh", 3) })
        {
            var fid = BasisReader.Read(basis).Spectra.Single(each => each.Name == name).Sample(Scan.FrequencyMHz, 2.5e-4, 2048);
            Columns.Add(solution, mM * phantomWater / 111_000, [.. fid.Select((value, n) => value * Math.Exp(-n * 0.003))]);
        }

        Write("solution", solution);
        var series = phantomHasSpectrum
            ? "$0 \"spectrum\": \"solution.RAW\","
            : "\"gainSeries\": \"phantom.mrd\", \"echoSeries\": \"phantom.mrd\",";
        var text = Regex.Replace(File.ReadAllText(path), "\"recording\": \"phantom.mrd\",", series)
            .Replace("\"schemaVersion\": 1", "\"schemaVersion\": 2")
            .Replace("\"name\": \"insular-gm\"", "\"spectrum\": \"brain.nii.gz\"");
        File.WriteAllText(path, Regex.Replace(text, "\\{ \"name\": \"parietal.*", ""));

        var json =
            (await Cli.RunAsync(["quantify", path, "--json", .. givesBasis ? ["--basis", basis] : Array.Empty<string>()])).Json();

        var found = json.GetProperty("regions")[0];
        foreach (var (name, mM) in new[] { ("tNAA", 15.85), ("tCr", 9.76), ("Cho", 1.22), ("Ins", 7.32), ("Glx", 15.24) })
        {
            Assert.Equal(1, found.GetProperty("concentrationsMM").GetProperty(name).GetProperty("value").GetDouble() / mM, 0.15);
        }

        Assert.Equal("whole-spectrum", json.GetProperty("amplitudes").GetString());
        Assert.Equal(7.32, found.GetProperty("metabolites").GetProperty("Ins").GetProperty("concentrationMM").GetDouble(), 1.0);
        Assert.Equal(!phantomHasSpectrum,
            json.GetProperty("warningCodes").EnumerateArray().Any(code => code.ValueEquals("water-standard")));
    }

    private void Write(string name, Complex[] fid) => SpectrumExport.Write(_folder.File(name), Scan, 2.5e-4, null, fid);
}
