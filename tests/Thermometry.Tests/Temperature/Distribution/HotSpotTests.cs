using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Distribution;

public sealed class HotSpotTests
{
    private static readonly Scenario Spot = new()
    {
        Transients = 50,
        BoundC = 0.08,
        LinewidthHz = 3,
        WaterExcessWidthHz = 2,
        Spot = new(5),
        ShimHzPerMm = new(0.15f, -0.1f, 0.1f),
        TemperatureC = timeS => 37 + (10 * Math.Clamp((timeS - 15) / 45, 0, 1)),
    };

    [Theory]
    [InlineData("hot-spot-small.mrd", 1.5)]
    [InlineData("hot-spot-real-fid.mrd", 1.5)]
    [InlineData("hot-spot-singlets-destroyed.mrd", 3)]
    public void The_mean_and_the_hottest_tenth_are_followed(string file, double meanToleranceC)
    {
        var scan = Scanned.Case(file);

        // The real FID's truth is relative to its own level.
        var levelC = file.Contains("real", StringComparison.Ordinal) ? scan.Readings[15].TrackedC!.Value - 37 : 0;
        AssertFollows(scan, meanToleranceC, levelC);
        Assert.Equal(scan.Usable.Max(reading => reading.Distribution!.T10C), scan.Summary.MaxT10C);
        Assert.True(scan.Summary.Cem43T10Min > scan.Summary.Cem43Min && scan.Summary.Cem43Min > scan.Summary.Cem43T90Min);
        Assert.All(scan.Usable, reading => Assert.InRange(reading.RelativeSensitivity!.Value, 0.93, 1.07));
    }

    [Theory]
    [InlineData(63.87, 6, 0, 0.003, 1)]
    [InlineData(127.75, 4, 3, 0.016, 4)]
    [InlineData(127.75, 9, -4, 0.008, 8)]
    [InlineData(297.2, 6, 2, 0.012, 1)]
    public void So_are_other_sizes_places_losses_coils_and_fields(
        double mhz, double sigmaMm, float offsetMm, double loss, int coils)
    {
        var scan = Scanned.Of(Spot with
        {
            FrequencyMHz = mhz,
            SpectralWidthHz = 2000 * mhz / 127.75,
            Spot = new(sigmaMm, new(offsetMm, offsetMm / 2, 0)),
            SignalLossPerC = loss,
            Coils = coils,
            EddyCurrentHz = 4,
            DriftHz = 2,
            SingletsDieAtC = 58,
        });

        AssertFollows(scan, 1.5, 0);
        var covered =
            scan.Usable.Select(r => Math.Abs(r.Distribution!.T10C - scan.TrueT10C[r.Index]) < 2 * r.Distribution.T10SigmaC);
        Assert.InRange(covered.Share(), 0.8, 1);
    }

    [Fact]
    public void Without_singlets_the_reading_is_degraded_and_its_error_grows()
    {
        var alone = Scanned.Case("hot-spot-singlets-destroyed.mrd").Readings.TakeLast(14).ToList();

        Assert.All(alone, reading => Assert.Equal((ReadingStatus.Degraded, "water-only"), (reading.Status, reading.ReasonCode)));
        Assert.True(alone[^1].AccuracyC > alone[0].AccuracyC);
    }

    [Fact]
    public void A_scan_that_starts_hot_says_so_and_is_within_its_error()
    {
        var scan = Scanned.Case("hot-spot-from-the-start.mrd");

        Assert.Contains("uneven", scan.Summary.WarningCodes);
        Assert.All(scan.Usable, reading =>
            Assert.Equal(
                scan.TrueC[0], reading.TrackedC!.Value, 2.5 * double.Hypot(reading.SigmaC!.Value, reading.AccuracyC!.Value)));
        Assert.Equal(scan.TrueT10C[0], scan.Summary.MaxT10C!.Value, 3.0);
    }

    [Fact]
    public void A_worsening_shim_is_no_hot_spot_and_does_not_blind()
    {
        Scanned[] scans =
        [
            Scanned.Case("shim-worsens.mrd"),
            Scanned.Of(
                Spot with { TemperatureC = _ => 37, Disturbances = i => new() { ShimScale = 1 + (Math.Max(0, i - 10) / 13.0) } }),
        ];

        Assert.All(scans, scan =>
        {
            Assert.InRange(scan.Summary.Accepted, 0.95 * scan.Summary.Transients, scan.Summary.Transients);
            Assert.InRange(scan.TrackedErrors.Max(Math.Abs), 0, 1);
            Assert.InRange(scan.Summary.MaxT10C!.Value, 36, 41);
        });
    }

    [Fact]
    public void Heat_is_seen_through_a_shim_that_has_worsened()
    {
        var scan = Scanned.Of(Spot with { Disturbances = i => new() { ShimScale = 1 + Math.Clamp((i - 3) / 6.0, 0, 1.5) } });

        Assert.Equal(scan.TrueT10C[^1], scan.Readings[^1].Distribution!.T10C, 3.5);
    }

    // The core rises by 43 °C in each.
    [Theory]
    [InlineData(1.5, 0.68, 0.7)]
    [InlineData(2, 1.6, 2.2)]
    [InlineData(2.5, 3.11, 1.2)]
    public void The_smallest_spots_show_in_the_mean_and_hardly_in_T10(double sigmaMm, double riseC, double t10ToleranceC)
    {
        var scan =
            Scanned.Of(Spot with { Spot = new(sigmaMm), TemperatureC = s => 37 + (riseC * Math.Clamp((s - 15) / 45, 0, 1)) });

        Assert.Equal(scan.TrueC[^1], scan.Readings[^1].TrackedC!.Value, 0.3);
        Assert.Equal(scan.TrueT10C[^1], scan.Readings[^1].Distribution!.T10C, t10ToleranceC);
    }

    [Fact]
    public void An_evenly_heated_voxel_has_one_temperature() => Assert.All(
        Scanned.Of(Scenario.Named("ablation-even")).Usable,
        reading => Assert.Equal((reading.TrackedC, reading.TrackedC), (reading.Distribution!.T10C, reading.Distribution.T90C)));

    [Theory]
    [InlineData("ablation-residual")]
    [InlineData("neonatal")]
    [InlineData("held")]
    public void Suppressed_water_gives_no_distribution(string name)
    {
        var scan = Scanned.Of(Scenario.Named(name) with { Transients = 24 });

        Assert.All(scan.Readings, reading => Assert.Null(reading.Distribution));
        Assert.Equal((null, null), (scan.Summary.MaxT10C, scan.Summary.Cem43T10Min));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(40.0)]
    public void The_baseline_and_the_dose_outlast_a_scan(double? singletsDieAtC)
    {
        var first = Scanned.Of(Spot);
        var exam = ExamState.FromBytes(first.Engine.CarryOver().ToBytes());
        var hot = Spot with { TemperatureC = _ => 47, Transients = 12, SingletsDieAtC = singletsDieAtC };
        var second = Scanned.Of(hot, 2, exam: exam, edit: (_, readout) => readout.TimeS += 90);

        AssertFollows(second, 1.5, 0);
        Assert.DoesNotContain("uneven", second.Summary.WarningCodes);
        Assert.True(second.Summary.Cem43T10Min > first.Summary.Cem43T10Min);
    }

    [Fact]
    public void The_histogram_holds_the_voxel_about_its_mean()
    {
        var scan = Scanned.Of(Spot);
        var (firstC, shares) = scan.Engine.Spectrum(averaged: true)!.Histogram!;

        Assert.Equal(1, shares.Sum(), 0.01);
        Assert.Equal(scan.TrueC[^1], shares.Select((share, i) => share * (firstC + i)).Sum(), 1.0);
    }

    private static void AssertFollows(Scanned scan, double meanToleranceC, double levelC)
    {
        Assert.InRange(
            scan.Readings.Count(reading => reading.Distribution is not null), 0.9 * scan.TrueC.Count, scan.TrueC.Count);
        Assert.All(scan.Usable, reading =>
        {
            var (t10C, t90C) = (scan.TrueT10C[reading.Index], scan.TrueT90C[reading.Index]);
            Assert.Equal(scan.TrueC[reading.Index], reading.TrackedC!.Value - levelC, meanToleranceC);
            Assert.Equal(t10C, reading.Distribution!.T10C - levelC, 1.5 + (0.1 * (t10C - 37)));
            Assert.Equal(t90C, reading.Distribution.T90C - levelC, 1.5 + (0.1 * (t10C - 37)));
        });
    }
}
