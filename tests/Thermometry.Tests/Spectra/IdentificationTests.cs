using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Spectra;

public sealed class IdentificationTests
{
    public static MatrixTheoryData<double, double, bool> Everywhere => new([63.87, 127.75, 297.2], [5, 37, 90], [false, true]);

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void References_are_found_at_any_field_temperature_sense_and_carrier(double mhz, double temperatureC, bool conjugated)
    {
        foreach (var water in Enum.GetValues<WaterSource>())
        {
            var scan = Scanned.Of(At(mhz) with
            {
                TemperatureC = _ => temperatureC,
                Conjugated = conjugated,
                CarrierOffsetPpm = conjugated ? 1.1 : -2.3,
                Water = water,
            });
            Assert.Equal((water, 12), (scan.Summary.WaterSource, scan.Summary.Accepted));
            Assert.Equal(temperatureC, scan.Summary.TemperatureC!.Value, 0.3);
            Assert.Equal(conjugated, scan.Summary.Warnings.Any(warning => warning.Contains("conjugated")));
        }
    }

    [Theory]
    [InlineData(0, 0.7, 0.9)]
    [InlineData(0.25, 0.5, 1.2)]
    [InlineData(1, 0, 0.8)]
    [InlineData(1, 0.6, 0)]
    public void Two_singlets_are_enough_and_any_may_be_tallest(double naa, double cr, double cho)
    {
        foreach (
            var scenario in from mhz in (double[])[63.87, 127.75, 297.2]
                            from c in (double[])[20, 37, 60]
                            select At(mhz) with
                            {
                                TemperatureC = _ => c,
                            })
        {
            var scan = Scanned.Of(scenario with { Amplitudes = new(naa, cr, cho) });
            Assert.Equal(scan.TrueC[0], scan.Summary.TemperatureC!.Value, 0.2);
            Assert.Equal(
                [naa > 0, cr > 0, cho > 0], Enum.GetValues<Metabolite>().Select(m => scan.Summary.References[m] is not null));
        }
    }

    [Theory]
    [InlineData(WaterSource.SameFid)]
    [InlineData(WaterSource.Residual)]
    [InlineData(WaterSource.Held)]
    public void A_lone_singlet_is_refused_unless_it_is_named(WaterSource water)
    {
        var lone = new Scenario { Transients = 70, Amplitudes = new(1, 0, 0), Water = water, BoundC = 0.05 };
        Assert.Contains("loneSinglet", Scanned.Of(lone).Summary.Refusal);
        var named = Scanned.Of(lone, settings: new() { LoneSinglet = Metabolite.Naa });
        Assert.Equal(37, named.Summary.TemperatureC!.Value, 0.1);
        Assert.Equal(ReadingStatus.Degraded, named.Readings[^1].Status);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    [InlineData(3000)]
    public void Noise_and_water_alone_never_give_a_temperature(double water)
    {
        var empty = new Scenario { Transients = 100, WaterAmplitude = water, Disturbances = _ => new() { Scale = default } };
        Assert.All(
            Scanned.Seeds(empty, 2), scan => Assert.Equal((0, true), (scan.Summary.Accepted, scan.Summary.Refusal is not null)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_no_water_at_all_NAA_is_not_taken_for_it(bool conjugated)
    {
        var dry = new Scenario
        {
            Transients = 20,
            Water = WaterSource.Held,
            HasReference = false,
            Amplitudes = new(1, 0.35, 0.35),
            Conjugated = conjugated,
        };
        Assert.Equal("no-water", Scanned.Of(dry).Summary.RefusalCode);
        Assert.Equal(0, Scanned.Of(dry with { CarrierOffsetPpm = -2.67 }).Summary.Accepted);
        Assert.Equal(0, Scanned.Of(dry with { BoundC = 0.005 }).Summary.Accepted);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Singlets_are_found_under_far_taller_sidebands_and_read_as_of_now(bool conjugated)
    {
        var scan = Scanned.Of(
            new Scenario
            {
                Transients = 30,
                VibrationRad = 0.02,
                Conjugated = conjugated,
                TemperatureC = s => 37 + (s / 10),
            });
        Assert.Equal(30, scan.Summary.Accepted);
        Assert.InRange(scan.Errors.Zip(scan.Usable, (error, reading) => Math.Abs(error) / reading.SigmaC!.Value).Max(), 0, 4);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(37)]
    public void With_water_fully_suppressed_a_macromolecule_is_not_taken_for_it(double temperatureC)
    {
        var scan = Scanned.Of(new Scenario
        {
            Transients = 10,
            Water = WaterSource.Held,
            BoundC = 0.02,
            Macromolecules = 1,
            EchoTimeMs = 30,
            TemperatureC = _ => temperatureC,
        });
        Assert.Equal((10, 0), (scan.Summary.Accepted, scan.Summary.AccuracyBudget!.WaterC));
        Assert.Equal(temperatureC, scan.Summary.TemperatureC!.Value, 0.15);
    }

    [Fact]
    public void Two_lines_of_a_multiplet_are_not_Cr_and_Cho()
    {
        var antiphase = new Scenario { Transients = 12, Amplitudes = new(0, 1, -1), Water = WaterSource.Residual };
        Assert.Equal(0, Scanned.Of(antiphase).Summary.Accepted);
    }

    private static Scenario At(double mhz) =>
        new()
        {
            FrequencyMHz = mhz,
            SpectralWidthHz = Math.Round(mhz * 0.16) * 100,
            LinewidthHz = 1.5 + (0.03 * mhz),
            Transients = 12,
            BoundC = 0.08,
        };
}
