using System.Numerics;
using System.Text;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Engine;

public sealed class ExamStateTests
{
    private static readonly Scenario Suppressed = new()
    {
        Transients = 24,
        Coils = 4,
        Water = WaterSource.Held,
        HasReference = false,
    };
    private static readonly Scenario WaterScan = new() { Transients = 4, Coils = 4, Amplitudes = default, BoundC = 0 };

    [Fact]
    public void A_water_scan_of_its_own_gives_no_readings_and_serves_the_next_scan()
    {
        var water = Scanned.Of(WaterScan with { TemperatureC = _ => 39 });
        Assert.Empty(water.Readings);
        var next = Scanned.Of(Suppressed with { TemperatureC = _ => 39 }, exam: Stored(water));
        Assert.Equal(WaterSource.Held, next.Summary.WaterSource);
        Assert.Equal(39, next.Summary.TemperatureC!.Value, 0.15);
    }

    [Fact]
    public void Another_voxel_inherits_the_dose_and_nothing_else()
    {
        var first = Scanned.Of(
            new Scenario
            {
                Transients = 41,
                TemperatureC = _ => 43,
                TransmitReference = 2.8,
            },
            edit: (_, r) => r.PositionMm = Vector3.Zero);
        Scanned Next(float x) => Scanned.Of(Suppressed, exam: Stored(first), edit: (_, r) => r.PositionMm = new Vector3(x, 0, 0));
        Assert.Equal(2.8, Next(0).Summary.Sensitivity!.TransmitReference!.Value, 0.01);
        var moved = Next(20).Summary;
        Assert.Equal((null, null, first.Summary.Cem43Min), (moved.TemperatureC, moved.Sensitivity, moved.Cem43Min));
        Assert.Contains(moved.Warnings, warning => warning.Contains("another voxel"));
    }

    [Fact]
    public void A_scan_that_begins_hot_is_not_pulled_back_to_the_exams_cold_reference()
    {
        var residual = new Scenario { Transients = 30, Water = WaterSource.Residual, ResidualOffsetHz = 2 };
        var second = Scanned.Of(
            residual with
            {
                HasReference = false,
                TemperatureC = _ => 41,
            },
            exam: Stored(Scanned.Of(residual)));
        Assert.Equal(41, second.Summary.TemperatureC!.Value, 0.15);
        Assert.True(second.Summary.Cem43IsLowerBound);
    }

    [Fact]
    public void An_earlier_scans_reference_that_is_far_from_the_residual_is_not_believed()
    {
        var hot = new Scenario { Transients = 10, Water = WaterSource.Residual, HasReference = false, TemperatureC = _ => 55 };
        var scan = Scanned.Of(hot, exam: Stored(Scanned.Of(WaterScan)));
        Assert.Equal(55, scan.Summary.TemperatureC!.Value, 0.2);
        Assert.All(scan.Readings, reading => Assert.Equal("unreferenced", reading.ReasonCode));
    }

    [Fact]
    public void Stored_state_gives_the_very_same_readings()
    {
        var first = Scanned.Of(Scenario.Named("neonatal") with { Transients = 60 });
        var next = Scenario.Named("neonatal") with { Transients = 20, TransmitReference = null };
        Assert.Equal(
            Scanned.Of(next, 2, exam: first.Engine.CarryOver()).Readings, Scanned.Of(next, 2, exam: Stored(first)).Readings);
    }

    [Fact]
    public void Version_1_opens_whole()
    {
        const string Version1 = """
            {"version":1,"cem43Min":12.5,"cem43IsLowerBound":true,"voxel":{"frequencyMHz":127.75,"positionMm":[1,2,3],"volumeMl":8,
            "reference":{"hz":0.5,"sigmaHz":0.001,"size":3000,"widthHz":5,"timeS":36000,
            "echoTopS":0,"stepS":0.002,"phaseRad":[0,0.1]},
            "sensitivities":[1,0],"residualOffsetC":1.5,"calibration":"zhu2008","referenceOffsets":[0,0,0,20,20,20,0.6,0.2,0.2],
            "baseline":{"amplitudes":[1,0.6,0.5,0],"temperatureC":37,"echoTimeMs":120,"repetitionTimeS":1.5},
            "gainSeries":[{"gain":40,"signal":2500}],"gainSequence":"steam"}}
            """;
        var written = ExamState.FromBytes(Encoding.UTF8.GetBytes(Version1)).ToBytes();
        Assert.Equal(Version1.ReplaceLineEndings(""), Encoding.UTF8.GetString(written));
    }

    [Theory]
    [InlineData("""{"version":2}""", "later release")]
    [InlineData("""{"version":1,"voxel":{"frequencyMHz":127,"referenceOffsets":[1]}}""", "incomplete")]
    [InlineData("""{"version":1,"voxel":{"frequencyMHz":127,"reference":{}}}""", "damaged")]
    [InlineData("junk", "damaged")]
    public void Other_bytes_are_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => ExamState.FromBytes(Encoding.UTF8.GetBytes(text))).Message);

    private static ExamState Stored(Scanned scan) => ExamState.FromBytes(scan.Engine.CarryOver().ToBytes());
}
