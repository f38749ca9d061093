using MathNet.Numerics.Statistics;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Engine;

public sealed class AccuracyTests(ITestOutputHelper output)
{
    [Fact]
    public void Drift_is_not_heating_and_the_scatter_is_near_its_bound()
    {
        var scans = Scanned.Seeds(Scenario.Named("drift"), 10);
        var (bias, sd) = scans.SelectMany(scan => scan.Errors).MeanStandardDeviation();
        var covered = scans.SelectMany(scan => scan.Covered).Share();
        output.WriteLine($"bias {bias:F3}, SD over bound {sd / 0.15:F3}, covered {covered:P1}");
        Assert.InRange(bias, -0.05, 0.05);
        Assert.InRange(sd / 0.15, 0.9, 1.15);
        Assert.InRange(covered, 0.91, 0.99);
        Assert.All(scans, scan => Assert.Equal(12, scan.Readings[^1].B0DriftHz!.Value, 1.0));
    }

    [Fact]
    public void Heating_to_85_with_Voigt_lines_under_huge_water()
    {
        var scenario = new Scenario
        {
            Transients = 128,
            TemperatureC = s => Math.Min(85, 37 + (0.4 * s)),
            GaussianWidthHz = 4,
            WaterAmplitude = 1e4,
            LosesMagnetisation = false,
        };
        var scans = Scanned.Seeds(scenario, 5);
        output.WriteLine($"RMS {scans.SelectMany(scan => scan.Errors).Rms():F3}");
        Assert.All(scans, scan => Assert.InRange(scan.Errors.Rms(), 0, 0.35));
        var hottest = scans[0].Readings[^1];
        Assert.Equal(("extrapolated", ReadingStatus.Degraded), (hottest.ReasonCode, hottest.Status));
        Assert.True(hottest.AccuracyC > 3 * scans[0].Readings[0].AccuracyC);
    }

    [Theory]
    [InlineData(WaterSource.SameFid)]
    [InlineData(WaterSource.Interleaved)]
    [InlineData(WaterSource.Held)]
    public void Weak_transients_add_up_to_a_sure_temperature(WaterSource water)
    {
        var scans = Scanned.Seeds(new Scenario { Transients = 128, BoundC = 0.6, Water = water }, 8);
        output.WriteLine($"worst {scans.Max(scan => Math.Abs(scan.Summary.TemperatureC!.Value - 37)):F3}");
        Assert.All(scans, scan => Assert.Equal(37, scan.Summary.TemperatureC!.Value, 0.25));
    }

    [Fact]
    public void Transients_too_weak_alone_are_pooled_and_say_so()
    {
        var scans = Scanned.Seeds(new Scenario { Transients = 128, BoundC = 1.5 }, 6);
        Assert.All(scans, scan => Assert.Equal(ReadingStatus.Acquiring, scan.Readings[0].Status));
        Assert.All(
            scans.SelectMany(scan => scan.Usable),
            r => Assert.Equal((ReadingStatus.Degraded, "pooled", true), (r.Status, r.ReasonCode, r.Pooled > 1)));
        Assert.InRange(scans.SelectMany(scan => scan.Covered).Share(), 0.88, 1);
    }

    [Fact]
    public void Scatter_beyond_the_noise_widens_sigma()
    {
        var random = new Random(1);
        double[] truth = [.. Enumerable.Range(0, 300).Select(_ => MathNet.Numerics.Distributions.Normal.Sample(random, 37, 0.4))];
        var scan = Scanned.Of(new Scenario { Transients = 300, TemperatureC = s => truth[(int)Math.Round(s / 1.5)] });
        Assert.Equal(double.Hypot(0.4, 0.15), scan.Readings[100..].Average(r => r.SigmaC!.Value), 0.06);
    }

    [Theory]
    [InlineData("eddy")]
    [InlineData("eddy-held")]
    [InlineData("sidebands")]
    [InlineData("baseline")]
    [InlineData("echo-top")]
    [InlineData("coils")]
    [InlineData("padded")]
    public void Faults_of_real_scanners_leave_the_temperature_alone(string fault)
    {
        var plain = new Scenario { Transients = 64, BoundC = 0.1 };
        var scenario = fault switch
        {
            "eddy" => plain with { EddyCurrentHz = 6 },
            "eddy-held" => plain with { EddyCurrentHz = 6, Water = WaterSource.Held },
            "sidebands" => plain with { VibrationRad = 1e-3 },
            "baseline" => plain with { Macromolecules = 1 },
            "echo-top" => plain with { PointsBeforeEcho = 20 },
            "coils" => plain with { Coils = 16 },
            _ => plain with { Points = 2048 },
        };
        var scan = Scanned.Of(
            scenario, edit: (_, readout) => readout.Samples[(fault == "padded" ? 1400 : readout.Samples.Length)..].Clear());
        Assert.Equal(37, scan.Summary.TemperatureC!.Value, 0.12);
        Assert.InRange(scan.Errors.Rms(), 0, fault == "sidebands" ? 0.19 : 0.15);
        Assert.InRange(scan.Summary.Accepted, 56, 64);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void The_samples_units_do_not_matter(double scale)
    {
        var scenario = new Scenario { Transients = 12, Coils = 4, Water = WaterSource.Residual };
        var scaled = Scanned.Of(scenario, edit: (_, readout) => Scanned.Edit(readout, (value, _) => value * scale));
        Assert.Equal(Scanned.Of(scenario).Summary.TemperatureC!.Value, scaled.Summary.TemperatureC!.Value, 0.005);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(120)]
    public void A_scans_amplitudes_scatter_as_their_errors_say(double echoTimeMs)
    {
        var scans = Scanned.Seeds(new Scenario { Transients = 32, BoundC = 0.08, EchoTimeMs = echoTimeMs }, 40);
        var cho = scans.ConvertAll(scan => scan.Summary.References.Cho!);
        Assert.InRange(cho.Select(each => (each.Amplitude - 0.55) / each.AmplitudeSigma).Rms(), 0.6, 1.3);
    }

    [Fact]
    public void Data_without_noise_are_read_truly() =>
        Assert.Equal(
            41,
            Scanned
                .Of(
                    new Scenario
                    {
                        Transients = 10,
                        BoundC = 0,
                        TemperatureC = _ => 41,
                    })
                .Summary.TemperatureC!.Value,
            0.02);

    [Fact]
    public void Steady_state_allocates_little_more_than_the_reading()
    {
        var recording = new Scenario { Transients = 200, Coils = 4 }.Simulate(1).Recording;
        var (engine, readouts) = (new Thermometer("test", recording.Header.Scan), recording.Readouts.ToList());
        readouts[..100].ForEach(readout => engine.Process(readout));
        var rest = readouts[100..];
        var before = GC.GetAllocatedBytesForCurrentThread();
        rest.ForEach(readout => engine.Process(readout));
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 100, 0, 2047);
    }
}
