using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Level;

public sealed class AbsoluteLevelTests
{
    [Theory]
    [InlineData("console-corrected-dicom.dcm")]
    [InlineData("shifted-since-reference.nii")]
    [InlineData("reference-after-the-scan.nii")]
    [InlineData("opposite-senses.nii")]
    public void Evidence_about_the_pair_puts_the_level_right(string file)
    {
        var scan = Scanned.Case(file);

        Assert.Equal(scan.TrueC[0], scan.Summary.TemperatureC!.Value, 0.6);
        Assert.All(scan.Usable, reading => Assert.Equal(scan.TrueC[0], reading.TrackedC!.Value, 3 * reading.AccuracyC!.Value));
    }

    [Theory]
    [InlineData("reference-of-unknown-time.nii", null)]
    [InlineData("suppressed-phase-scan.mrd", null)]
    [InlineData("processed-export.nii", "unrelated-reference")]
    [InlineData("metabolite-near-water.nii", "no-water")]
    public void Without_evidence_it_is_refused_or_its_error_grows(string file, string? refusal)
    {
        var scan = Scanned.Case(file);

        Assert.Equal(refusal, scan.Summary.RefusalCode);
        Assert.False(Math.Abs(scan.Summary.TemperatureC - scan.TrueC[0] ?? 0) > 2 * scan.Summary.AccuracyC);
    }

    [Fact]
    public void A_reference_whose_singlets_contradict_the_pair_wins_and_says_so()
    {
        var summary = Scanned.Case("shifted-since-reference.nii").Summary;

        Assert.Contains("pair-disagrees", summary.WarningCodes);
        Assert.Equal("reference-singlets", summary.LevelEvidenceCode);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    [InlineData(5)]
    public void An_offset_at_the_carrier_is_not_water(double size)
    {
        var scenario = new Scenario
        {
            Water = WaterSource.Held,
            HasReference = false,
            Transients = 8,
            TemperatureC = _ =>
            33,
            CarrierOffsetPpm = 0.05
        };

        Assert.Equal("no-water",
            Scanned.Of(scenario, edit: (_, readout) => Scanned.Edit(readout, (z, _) => z + size)).Summary.RefusalCode);
    }

    [Fact]
    public void A_lucky_few_transients_are_no_result()
    {
        var scenario = new Scenario { Transients = 16, BoundC = 0.05 };
        var lucky = Scanned.Of(scenario with { Disturbances = i => new() { Scale = i < 2 ? new(1, 1, 1) : new(0, 0, 0) } });

        Assert.Equal((2, "unsupported"), (lucky.Summary.Accepted, lucky.Summary.RefusalCode));
    }

    [Theory]
    [InlineData(0, 2.5)]
    [InlineData(10, 0)]
    public void An_earlier_scans_reference_is_in_doubt_unless_both_positions_are_known(float positionMm, double doubtC)
    {
        var held = new Scenario { Water = WaterSource.Held, Transients = 8 };
        void Place(int _, Readout readout) => readout.PositionMm = new(positionMm, 0, 0);
        var exam = ExamState.FromBytes(Scanned.Of(held, edit: Place).Engine.CarryOver().ToBytes());
        var later = Scanned.Of(held with { HasReference = false }, 2, exam: exam, edit: Place).Summary;

        Assert.Equal(double.Hypot(0.2, doubtC), later.AccuracyBudget!.ReferenceAgeC, 0.05);
    }

    [Fact]
    public void Heat_since_an_earlier_reference_is_not_explained_away_as_an_offset()
    {
        var cold = Scanned.Of(new Scenario { Water = WaterSource.Held, Transients = 8 });
        var hot = new Scenario
        {
            Water = WaterSource.Residual,
            HasReference = false,
            Transients = 20,
            TemperatureC = s =>
            42.5 + (s / 4)
        };
        var second = Scanned.Of(hot, 2, exam: cold.Engine.CarryOver(), edit: (_, readout) => readout.TimeS += 120);
        var third = Scanned.Of(hot, 3, exam: ExamState.FromBytes(second.Engine.CarryOver().ToBytes()));

        Assert.All([second, third], scan => Assert.Equal(scan.TrueC[^1], scan.Readings[^1].WorstCaseC!.Value, 1.0));
        Assert.All(Scanned.Of(hot with { HasReference = true, ResidualOffsetHz = 2 }).Readings, reading =>
            Assert.Null(reading.WorstCaseC));
    }

    [Fact]
    public void Suppression_that_fails_in_a_leap_of_temperature_loses_no_transient()
    {
        var scan = Scanned.Case("suppression-fails.mrd");

        Assert.Equal(40, scan.Summary.Accepted);
        Assert.Equal(55, scan.Readings[20].TrackedC!.Value, 1.0);
    }

    [Theory]
    [InlineData(0.5, 0.2, 0)]
    [InlineData(0.7, 0.3, 4)]
    public void A_weak_interleaved_scan_has_honest_errors_though_noise_hides_its_jitter(
        double boundC, double jitterHz, double driftHz)
    {
        var scans =
            Scanned.Seeds(Weak with { BoundC = boundC, FrequencyJitterHz = jitterHz, DriftHz = driftHz, Transients = 300 }, 10);

        Assert.InRange(scans.SelectMany(scan => scan.TrackedCovered).Share(), 0.9, 0.995);
    }

    [Fact]
    public void A_steady_field_reads_steady_for_hours() => Assert.All(
        Scanned.Of(Weak with { Transients = 4000 }).Usable.Skip(100), reading =>
            Assert.InRange(reading.B0DriftHz!.Value, -0.3, 0.3));

    private static Scenario Weak =>
        Scenario.Named("neonatal") with { TransmitReference = null, Points = 512, BoundC = 0.5, DriftHz = 0 };
}
