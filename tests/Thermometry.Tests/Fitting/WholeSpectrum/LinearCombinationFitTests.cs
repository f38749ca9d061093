using System.Globalization;
using System.Numerics;
using MathNet.Numerics.Statistics;
using ThermoMonitor.Acquisition.Formats.LcModel;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

namespace ThermoMonitor.Thermometry.Tests.Fitting.WholeSpectrum;

public sealed class LinearCombinationFitTests
{
    private static readonly string[] Main = ["tNAA", "tCho", "Ins", "Glx"];

    private static ITestOutputHelper Log => TestContext.Current.TestOutputHelper!;

    [Fact]
    public void On_the_fitting_challenge_it_is_within_half_again_of_LCModels_errors()
    {
        var answers =
            File.ReadLines(Brains.Path("challenge/answers.csv")).Select(line => line.Split(',')).ToDictionary(row => row[0]);
        double Truth(string row, int set) => double.Parse(answers[row][set], CultureInfo.InvariantCulture);
        var fits = Enumerable.Range(1, 10).ToDictionary(set => set, set =>
        {
            var pairs = RawFile.Read(Brains.Path($"challenge/{answers["metabolite"][set]}.RAW")).Samples.Chunk(2);
            return LinearCombinationFit.Of(
                new([.. pairs.Select(pair => new Complex(pair[0], pair[1]))], 2.5e-4, 123.26), Brains.Challenge);
        });

        (string Row, double LcModel)[] targets = [("NAA+NAAG", 2.2), ("GPC+PCho", 4.1), ("Ins", 6.9), ("Glu+Gln", 10.3)];
        foreach (var (name, (row, lcModel)) in Main.Zip(targets))
        {
            var median = fits.Select(
                fit => 100 * Math.Abs((fit.Value.Ratio(name) * Truth("Cr+PCr", fit.Key) / Truth(row, fit.Key)) - 1)).Median();
            Log.WriteLine($"{name} {median:F1} %");
            Assert.InRange(median, 0, 1.5 * lcModel);
        }
    }

    [Theory]
    [InlineData("white matter", 6, 1.5)]
    [InlineData("injured newborn", 9, 3)]
    public void The_bounds_match_the_scatter(string tissue, double widthHz, double noise)
    {
        var (clean, random) = (Brains.Sum(Brains.Philips, Brains.Tissue(tissue), 512, 7e-4).Broadened(widthHz), new Random(1));
        var fits =
            Enumerable.Range(0, 100).Select(_ => LinearCombinationFit.Of(clean.Noisy(noise, random), Brains.Philips)).ToList();

        Assert.All((string[])[.. Main, "tCr"], name =>
        {
            var ratio =
                fits.Average(fit => fit[name]!.Value.Sigma) / fits.Select(fit => fit[name]!.Value.Value).StandardDeviation();
            Log.WriteLine($"{name} {ratio:F2}");
            Assert.InRange(ratio, 0.75, 1.3);
        });
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("shift and phase")]
    [InlineData("opposite sense")]
    [InlineData("residual water")]
    [InlineData("unsuppressed water")]
    [InlineData("eddy currents")]
    [InlineData("split line")]
    [InlineData("Gaussian line")]
    [InlineData("lipid")]
    [InlineData("stray lipid")]
    [InlineData("odd length")]
    [InlineData("tiny numbers")]
    public void A_flaw_of_the_spectrum_leaves_the_ratios_alone(string flaw)
    {
        var mM = Brains.Tissue("newborn");
        var fid = Brains.Sum(Brains.Challenge, new(mM) { ["Mac"] = 5 }).Broadened(4.5).Noisy(0.4, new(2));
        fid = flaw switch
        {
            "shift and phase" => fid.CentredOn(45).Edit((value, _) => value * Complex.FromPolarCoordinates(1, 2.5)),
            "opposite sense" => fid.Conjugated(),
            "residual water" => fid.WithLine(new(900, -2000), 4.7, 8).WithLine(-700, 4.6, 14),
            "unsuppressed water" => fid.WithLine(80_000, 4.68, 6),
            "eddy currents" => fid.Edit((value, t) => value * Complex.FromPolarCoordinates(1, 0.8 * Math.Exp(-t / 0.04))),
            "split line" => fid.Edit((value, t) => value * (0.75 + Complex.FromPolarCoordinates(0.25, 2 * Math.PI * 5 * t))),
            "Gaussian line" => fid.Edit((value, t) => value * Math.Exp(-130 * t * t)),
            "lipid" => fid.WithLine(300, 1.3, 22).WithLine(90, 0.9, 22),
            "stray lipid" => fid.WithLine(new(-150, 200), 1.45, 30),
            "odd length" => fid with { Samples = fid.Samples[..700] },
            "tiny numbers" => fid.Edit((value, _) => value * 1e-12),
            _ => fid,
        };

        var fit = LinearCombinationFit.Of(fid, Brains.Challenge);

        double[] truths = [mM["NAA"] + mM["NAAG"], mM["GPC"] + mM["PCh"], mM["Ins"], mM["Glu"] + mM["Gln"]];
        double[] errors = [.. Main.Zip(truths, (name, truth) => (fit.Ratio(name) * (mM["Cr"] + mM["PCr"]) / truth) - 1)];
        Log.WriteLine(string.Join(' ', errors.Select(error => $"{error:P1}")));
        Assert.All(errors, error => Assert.Equal(0, error, 0.1));
        Assert.Equal(flaw == "opposite sense", fit.Conjugated);
    }

    [Theory]
    [InlineData(35, 0.2)]
    [InlineData(144, 0.05)]
    [InlineData(288, 0.05)]
    public void Lactate_is_measured_upright_or_inverted(double echoMs, double tolerance)
    {
        var (ours, mM) = (BasisSimulator.Simulate(new(127.7, echoMs, PulseSequence.Press)), Brains.Tissue("injured newborn"));

        // At 35 ms the truth is from real pulses, which turn lactate much less than ideal ones.
        var fit =
            LinearCombinationFit.Of(Brains.Sum(echoMs == 35 ? Brains.Philips : ours, mM).Broadened(5).Noisy(0.3, new(3)), ours);

        Assert.Equal(1, fit.Ratio("Lac") * (mM["Cr"] + mM["PCr"]) / mM["Lac"], tolerance);
    }

    [Fact]
    public void A_rare_metabolite_overcomes_its_prior_when_it_is_plainly_there()
    {
        var mM = new Dictionary<string, double>(Brains.Tissue("newborn")) { ["Gly"] = 8 };

        var fit = LinearCombinationFit.Of(Brains.Sum(Brains.Challenge, mM).Broadened(5).Noisy(1, new(4)), Brains.Challenge);

        Assert.Equal(8, fit["Gly"]!.Value.Value, 0.8);
    }
}
