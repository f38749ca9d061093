using System.Numerics;
using MathNet.Numerics.Distributions;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

namespace ThermoMonitor.Thermometry.Tests.Engine;

/// <summary>Whole spectra from a basis that we did not simulate, with real pulses and the protons downfield of water.</summary>
public sealed class SickBrainTests
{
    private static readonly ScanInfo Scan =
        new(127.731) { EchoTimeMs = 35, RepetitionTimeS = 1.5, Sequence = PulseSequence.Press };

    public static MatrixTheoryData<string, double> Twenty =>
        new(["white matter", "newborn", "injured newborn", "tumour"], [4, 5.5, 7, 9, 11]);

    [Theory]
    [MemberData(nameof(Twenty))]
    public void Every_brain_has_its_temperature(string tissue, double widthHz)
    {
        var scanned = Scanned.Of(Record(Brains.Sum(Brains.Philips, Brains.Tissue(tissue)), widthHz, _ => 37));

        TestContext.Current.TestOutputHelper!.WriteLine($"{scanned.Summary.TemperatureC - 37:F2}");
        Assert.Equal(37, scanned.Summary.TemperatureC!.Value, 0.35);
        Assert.InRange(scanned.Summary.Accepted, 22, 24);
        Assert.All(scanned.Usable, reading => Assert.Equal(37, reading.TrackedC!.Value, 2.5));
    }

    [Theory]
    [InlineData("injured-newborn")]
    [InlineData("tumour")]
    public void The_cases_read_37(string name) => Assert.Equal(
        37, Scanned.Of(RecordingReader.Open(Prerequisite.SharedData($"cases/{name}.nii"))).Summary.TemperatureC!.Value, 0.35);

    [Theory]
    [InlineData("injured newborn", 33.5, 33.5)]
    [InlineData("tumour", 55, 55)]
    [InlineData("tumour", 37, 55)]
    public void The_pattern_assumes_no_temperature(string tissue, double fromC, double toC)
    {
        double TrueC(int index) => double.Lerp(fromC, toC, Math.Clamp((index - 6) / 12.0, 0, 1));

        var scanned = Scanned.Of(Record(Brains.Sum(Brains.Philips, Brains.Tissue(tissue)), 7, TrueC));

        Assert.InRange(scanned.Summary.Accepted, 22, 24);
        Assert.InRange(scanned.Usable.Select(reading => reading.TemperatureC!.Value - TrueC(reading.Index)).Rms(), 0, 0.6);
    }

    [Theory]
    [InlineData(1.904, 4)]
    [InlineData(1.904, 10)]
    [InlineData(1.314, 6)]
    [InlineData(3.548, 6)]
    public void A_lone_line_is_no_brain(double ppm, double widthHz)
    {
        var line = new Fid(new Complex[2048], 5e-4, Scan.FrequencyMHz).WithLine(100, ppm, 0);

        Assert.Null(Scanned.Of(Record(line, widthHz, _ => 37)).Summary.TemperatureC);
    }

    [Fact]
    public void An_acetate_and_lactate_phantom_is_no_brain()
    {
        var phantom = Brains.Sum(Brains.Philips, new() { ["Lac"] = 50 }).WithLine(150, 1.904, 0);

        Assert.Null(Scanned.Of(Record(phantom, 4, _ => 22)).Summary.TemperatureC);
    }

    private static Recording Record(Fid metabolites, double widthHz, Func<int, double> trueC)
    {
        var random = new Random(5);
        return new(new SessionHeader(Scan), Enumerable.Range(0, 24).Select(index => metabolites
            .WithLine(13_000, 2.008 + Calibration.Zhu2008.Naa!.WaterShiftPpm(trueC(index)), 0)
            .Broadened(widthHz)
            .CentredOn(Normal.Sample(random, 0, 0.15))
            .Noisy(0.45, random)
            .ToReadout(1.5 * index)));
    }
}
