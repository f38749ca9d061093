using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Tests.Temperature;

public sealed class WeightsTests
{
    [Theory]
    [InlineData(Weighting.A, 34, 8.0)]
    [InlineData(Weighting.AOverSigma, 18.57, 2.95)]
    [InlineData(Weighting.AOverSigmaSquared, 11.15, 1.04)]
    public void The_peaks_of_Dongs_Appendix_B_combine_as_printed(Weighting weighting, double amplitude, double sigma)
    {
        double first = Weights.Of(weighting, 40, 10), second = Weights.Of(weighting, 10, 1);
        Assert.Equal(amplitude, ((first * 40) + (second * 10)) / (first + second), 0.005);
        Assert.Equal(sigma, double.Hypot(first * 10, second) / (first + second), 0.005);
    }

    [Fact]
    public void Each_references_sigma_is_the_papers_equivalent_noise()
    {
        var scenario = new Scenario { Transients = 100 };
        var expectedC = Weights.EquivalentNoiseHz(new SimulatedVoxel(scenario).NoiseSd, 1, 5, 2000) * 103.8 / 127.75;
        Assert.InRange(Scanned.Of(scenario).Readings.Average(r => r.References.Naa!.SigmaC) / expectedC, 0.98, 1.1);
    }

    [Theory]
    [InlineData(Weighting.A, 1)]
    [InlineData(Weighting.ASquared, 2)]
    [InlineData(Weighting.AOverSigma, 2)]
    [InlineData(Weighting.InverseVariance, 2)]
    [InlineData(Weighting.AOverSigmaSquared, 3)]
    public void With_equal_widths_weights_go_as_a_power_of_the_amplitude(Weighting weighting, int power)
    {
        var scan = Scanned.Of(new Scenario { Transients = 4, BoundC = 0.005 }, settings: new() { Weighting = weighting });
        var expected = 1 / (1 + Math.Pow(0.65, power) + Math.Pow(0.55, power));
        Assert.Equal(expected, scan.Readings[^1].References.Naa!.Weight, 0.01);
        Assert.Equal(scan.Summary.Weightings[weighting], scan.Summary.TemperatureC);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Losing_and_regaining_a_reference_makes_no_step(int lost)
    {
        var scale = lost == 0 ? new Singlets(0, 1, 1) : new Singlets(1, 1, 0);
        var scan = Scanned.Of(new Scenario
        {
            Transients = 150,
            BoundC = 0.08,
            OffsetsC = new(0.8, -0.5, -2.4),
            Disturbances = i => i is >= 50 and < 100 ? new() { Scale = scale } : Disturbance.None,
        });
        double Mean(int from) =>
            scan.Usable.Where(r => r.Index >= from && r.Index < from + 40).Average(r => r.TemperatureC!.Value);
        Assert.All(scan.Readings[60..100], r => Assert.Null(r.References[(Metabolite)lost]));
        Assert.All(scan.Readings[115..], r => Assert.NotNull(r.References[(Metabolite)lost]));
        Assert.Equal(Mean(10), Mean(60), 0.08);
        Assert.Equal(Mean(10), Mean(110), 0.08);
        Assert.InRange(scan.Summary.AccuracyBudget!.ReferencesC, 1, 1.4);
    }

    [Fact]
    public void A_calibration_with_one_line_uses_that_reference_alone()
    {
        var settings = new ThermometerSettings { Calibration = Calibration.Cady1995 };
        var scan = Scanned.Of(new Scenario { Transients = 8, BoundC = 0.02 }, settings: settings);
        Assert.Equal(286.9 - (94 * (313.7584 - 37) / 103.8), scan.Summary.TemperatureC!.Value, 0.05);
        Assert.Equal(1, scan.Summary.References.Naa!.Weight);
        Assert.Contains(
            "no line",
            Scanned.Of(new Scenario { Transients = 8, Amplitudes = new(0, 1, 1) }, settings: settings).Summary.Refusal);
    }
}
