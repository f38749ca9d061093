using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Simulation.Exams;

namespace ThermoMonitor.Daemon.Tests.Commands.Quantification;

public sealed class QuantifyCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_example_exam_gives_its_truth_and_exports_its_spectra()
    {
        var exam = (await Cli.RunAsync("simulate", "exam", "--out", _folder.Path, "--json")).Json().GetProperty("exam")
            .GetString()!;
        var json = (await Cli.RunAsync("quantify", exam, "--export", _folder.File("out"), "--json")).Json();

        static double Value(JsonElement parent, string name) => parent.GetProperty(name).GetProperty("value").GetDouble();
        var truths = File.ReadLines(_folder.File("truth.csv")).Skip(1).Select(line => Numbers(line.Split(',')[1..])).ToList();
        Assert.Equal(3, json.GetProperty("regions").GetArrayLength());
        foreach (var (region, truth) in json.GetProperty("regions").EnumerateArray().Zip(truths))
        {
            Assert.Equal(1, Value(region, "waterContentPercent") / truth[0], 0.03);
            Assert.Equal(truth[1], Value(region, "csfPercent"), 1.0);
            Assert.All(
                "tNAA tCr Cho".Split(' ').Index(),
                each => Assert.Equal(1, Value(region.GetProperty("concentrationsMM"), each.Item) / truth[2 + each.Index], 0.06));
        }

        // Scaled to water of 111 M protons, the first point is the sum of the singlets' protons.
        var fid = RecordingReader.Open(_folder.File("out/1-insular-gm-scaled.nii.gz")).Readouts.Single().Samples.ToArray();
        var raw = File.ReadAllLines(_folder.File("out/1-insular-gm-scaled.RAW"))[^(fid.Length / 2)..];
        Assert.Equal(
            1, 111_000 * double.Hypot(fid[0], fid[1]) / ((3 * truths[0][2]) + (3 * truths[0][3]) + (9 * truths[0][4])), 0.1);
        Assert.Equal(1, Numbers([raw[5][15..]])[0] / fid[11], 1e-5);
    }

    [Theory]
    [InlineData("\"regions\"", "\"region\"", 2, "Did you mean 'regions'")]
    [InlineData("insular-gm.mrd", "absent.mrd", 2, "absent.mrd")]
    [InlineData("\"name\": \"insular-gm\"", "\"volumeMl\": 1", 3, "no tissue has")]
    [InlineData("\"name\": \"insular-gm\"", "\"gain\": 8", 3, "flip angle")]
    public async Task A_mistake_in_the_exam_file_is_named(string good, string bad, int exitCode, string message)
    {
        var path = SimulatedExam.Write(_folder.Path, 1);
        File.WriteAllText(path, File.ReadAllText(path).Replace(good, bad));
        var result = await Cli.RunAsync("quantify", path);

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public async Task Without_an_external_phantom_it_is_Method_2_and_says_so()
    {
        var path = SimulatedExam.Write(_folder.Path, 1);
        File.WriteAllText(path, Regex.Replace(File.ReadAllText(path), "\"external\".*", ""));

        Assert.Contains("so this is Method 2", (await Cli.RunAsync("quantify", path)).Output);
    }

    private static double[] Numbers(string[] cells) =>
        Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));
}
