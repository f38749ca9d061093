using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Water;

public sealed class WithoutSingletsTests
{
    private static readonly ThermometerSettings From37 = new() { BaselineC = 37 };

    private static readonly Scenario Liver = new()
    {
        Transients = 30,
        HasSinglets = false,
        FatAmplitude = 300,
        WaterExcessWidthHz = 5,
        DriftHz = 6,
        TemperatureC = timeS => 37 + (timeS / 3),
    };

    [Fact]
    public void Fat_takes_out_the_drift()
    {
        var scan = Scanned.Case("no-singlets-with-fat.mrd", From37);

        Assert.All(scan.Readings, reading =>
            Assert.Equal((ReadingStatus.Degraded, "fat-referenced"), (reading.Status, reading.ReasonCode)));
        Assert.InRange(scan.TrackedErrors.Max(Math.Abs), 0, 1);
        Assert.Equal(scan.TrueC.Average(), scan.Summary.TemperatureC!.Value, 0.5);
        Assert.Equal("given-baseline", scan.Summary.LevelEvidenceCode);
    }

    [Fact]
    public void With_no_starting_temperature_it_is_refused_and_the_remedy_is_named()
    {
        var settings = new ThermometerSettings { InputWords = new() { Baseline = "-b" } };

        Assert.EndsWith("starting temperature with -b.", Scanned.Case("no-singlets-with-fat.mrd", settings).Summary.Refusal);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(300)]
    [InlineData(1000)]
    public void Water_beside_fat_is_not_called_suppressed(double fat) =>
        Assert.Equal("only-water", Scanned.Of(Liver with { FatAmplitude = fat, Transients = 12 }).Summary.RefusalCode);

    [Theory]
    [InlineData(63.87, false)]
    [InlineData(127.75, true)]
    public void Fat_is_found_at_any_field_and_shows_the_spectral_sense(double mhz, bool conjugated) => Assert.InRange(
        Scanned.Of(Liver with { FrequencyMHz = mhz, Conjugated = conjugated }, settings: From37).TrackedErrors.Max(Math.Abs), 0,
        1);

    [Fact]
    public void So_much_fat_that_its_lines_would_pass_for_a_hot_spot_gives_no_distribution()
    {
        var scan = Scanned.Of(Liver with { FatAmplitude = 6000 }, settings: From37);

        Assert.All(scan.Readings, reading =>
        {
            Assert.Null(reading.Distribution);
            Assert.Equal(scan.TrueC[reading.Index], reading.TrackedC!.Value, 2 * reading.AccuracyC!.Value);
        });
    }

    [Fact]
    public void Water_alone_gives_the_change_by_the_slope_that_is_set()
    {
        var gel = Liver with { FatAmplitude = 0, DriftHz = 0 };
        var scan = Scanned.Of(gel, settings: new() { BaselineC = 20, ChangeSlopeCPerPpm = 100 });

        Assert.All(scan.Readings, reading => Assert.Equal("water-only", reading.ReasonCode));
        Assert.Equal(20 + scan.TrueC[^1] - 37, scan.Readings[^1].TrackedC!.Value, 0.1);
    }

    [Fact]
    public void The_next_scan_goes_on_from_the_exams_baseline_though_the_scanner_has_retuned()
    {
        var exam = ExamState.FromBytes(Scanned.Of(Liver, settings: From37).Engine.CarryOver().ToBytes());
        var retuned = Liver with
        {
            FrequencyMHz = Liver.FrequencyMHz + 20e-6,
            CarrierOffsetPpm = -20 / Liver.FrequencyMHz,
            TemperatureC = _ => 52
        };

        Assert.InRange(Scanned.Of(retuned, 2, From37, exam).TrackedErrors.Max(Math.Abs), 0, 1);
    }

    [Fact]
    public void Singlets_are_preferred_to_a_starting_temperature() =>
        Assert.Equal(37,
            Scanned.Of(new Scenario { Transients = 16 }, settings: new() { BaselineC = 30 }).Summary.TemperatureC!.Value, 0.2);
}
