using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Water;

public sealed class WaterSourceTests(ITestOutputHelper output)
{
    private static readonly Scenario Heating = new() { DriftHz = 8, TemperatureC = s => 37 + (Math.Max(0, s - 20) / 10) };

    [Fact]
    public void A_reference_sets_the_level_of_a_residual_that_is_off_its_line()
    {
        var scans = Scanned.Seeds(Heating with { Water = WaterSource.Residual, ResidualOffsetHz = 2 }, 4);
        output.WriteLine($"bias {scans.SelectMany(scan => scan.Errors).Average():F3}");
        Assert.All(scans, scan => Assert.InRange(scan.Errors.Average(), -0.15, 0.15));
        Assert.Equal(2 * 103.8 / 127.75 / Math.Sqrt(3), scans[0].Summary.AccuracyBudget!.WaterC, 0.1);
    }

    [Fact]
    public void A_gross_disagreement_with_the_reference_degrades_the_reading()
    {
        var scan = Scanned.Of(Heating with { Water = WaterSource.Residual, ResidualOffsetHz = 12, Transients = 10 });
        Assert.Equal(37, scan.Summary.TemperatureC!.Value, 0.3);
        Assert.All(scan.Readings, r => Assert.Equal((ReadingStatus.Degraded, "disagreement"), (r.Status, r.ReasonCode)));
    }

    [Fact]
    public void A_residual_alone_is_degraded_and_its_accuracy_covers_its_error()
    {
        var scan = Scanned.Of(Heating with { Water = WaterSource.Residual, ResidualOffsetHz = 2, HasReference = false });
        Assert.All(scan.Readings, r => Assert.Equal((ReadingStatus.Degraded, "unreferenced"), (r.Status, r.ReasonCode)));
        Assert.InRange(scan.Errors.Average(), 1, 2 * scan.Summary.AccuracyC!.Value);
    }

    [Fact]
    public void Held_water_gives_the_temperature_of_its_moment_and_never_passes_for_live()
    {
        var scan = Scanned.Of(Heating with { Water = WaterSource.Held });
        Assert.Equal(37, scan.Summary.TemperatureC!.Value, 0.15);
        Assert.All(
            scan.Readings,
            r =>
                Assert.Equal(
                    (ReadingStatus.Degraded, WaterSource.Held, null, null),
                    (r.Status, r.WaterSource, r.RateCPerMin, r.Cem43Min)));
        Assert.Equal(120, scan.Readings[^1].WaterAgeS);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 1)]
    [InlineData(false, 4)]
    public void Interleaved_references_are_corrected_for_drift_whether_flagged_or_not(bool flagged, int coils)
    {
        var scan = Scanned.Of(
            Heating with
            {
                Water = WaterSource.Interleaved,
                FlagsReferences = flagged,
                Coils = coils,
                DriftHz = 12,
            });
        Assert.Equal(80, scan.Readings.Count);
        Assert.All(scan.Readings[8..], r => Assert.Equal(WaterSource.Interleaved, r.WaterSource));
        Assert.All(scan.Readings[8..], r => Assert.Equal(scan.TrueC[r.Index / 8 * 8], r.TemperatureC!.Value, 0.3));
    }

    [Theory]
    [InlineData(16)]
    [InlineData(17)]
    [InlineData(23)]
    public void Motion_beside_a_reference_is_not_read_as_heat(int moves)
    {
        var scan = Scanned.Of(
            new Scenario { Water = WaterSource.Interleaved, Disturbances = i => new() { ShiftHz = i >= moves ? 12 : 0 } });
        Assert.InRange(scan.Errors.Max(Math.Abs), 0, 0.6);
        Assert.InRange(scan.Summary.Accepted, 76, 80);
    }

    [Fact]
    public void Suppression_that_fails_makes_no_reference_and_loses_no_reading()
    {
        var failing = Heating with
        {
            Water = WaterSource.Residual,
            ResidualAmplitude = 20,
            Disturbances = i => new() { WaterScale = i < 30 ? 1 : 15 },
        };
        var scan = Scanned.Of(failing);
        Assert.Equal(80, scan.Summary.Accepted);
        Assert.InRange(scan.Errors.Max(Math.Abs), 0, 0.8);
    }

    [Fact]
    public void A_residual_that_vanishes_leaves_held_readings_and_a_summary_of_what_was_seen()
    {
        var offLine = Heating with { Water = WaterSource.Residual, ResidualOffsetHz = 2 };
        var scan = Scanned.Of(offLine with { Disturbances = i => new() { WaterScale = i < 60 ? 1 : 0 } });
        Assert.Equal(("held", WaterSource.Residual), (scan.Readings[^1].ReasonCode, scan.Summary.WaterSource));
        Assert.Equal(scan.TrueC[59], scan.Summary.MaxC!.Value, 0.4);
        Assert.Equal(scan.TrueC.Take(60).Average(), scan.Summary.TemperatureC!.Value, 0.15);
    }

    [Fact]
    public void References_that_stop_coming_make_readings_stale()
    {
        var scan = Scanned.Of(
            new Scenario { Water = WaterSource.Interleaved },
            edit: (i, r) => r.Kind = i > 20 && i % 9 == 0 ? ReadoutKind.EchoSeries : r.Kind);
        Assert.Equal((ReadingStatus.Ok, "stale"), (scan.Readings[24].Status, scan.Readings[^1].ReasonCode));
    }

    [Fact]
    public void A_navigator_is_a_reference_only_if_it_is_unsuppressed_water()
    {
        var scan = Scanned.Of(
            new Scenario { Water = WaterSource.Interleaved, Transients = 24 },
            edit: (i, r) => r.Kind = r.Kind == ReadoutKind.WaterReference || i == 4 ? ReadoutKind.Navigator : r.Kind);
        Assert.Equal((23, WaterSource.Interleaved), (scan.Summary.Accepted, scan.Summary.WaterSource));
        Assert.Equal(37, scan.Summary.TemperatureC!.Value, 0.15);
    }

    [Fact]
    public void The_settings_override_what_the_data_suggest()
    {
        var scan = Scanned.Of(Heating with { Water = WaterSource.Residual }, settings: new() { WaterSource = WaterSource.Held });
        Assert.Equal(WaterSource.Held, scan.Summary.WaterSource);
        Assert.Equal(37, scan.Readings[^1].TemperatureC!.Value, 0.15);
    }
}
