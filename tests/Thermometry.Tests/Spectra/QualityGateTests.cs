using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Spectra;

public sealed class QualityGateTests
{
    public static MatrixTheoryData<string, WaterSource, int> Faults => new(
        ["zeros", "not-finite", "spike", "clipping", "motion", "lipid", "broadening"],
        [WaterSource.SameFid, WaterSource.Residual],
        [1, 4]);

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_bad_transient_is_rejected_by_name_and_leaves_no_trace(string fault, WaterSource water, int coils)
    {
        var disturbance = fault switch
        {
            "motion" => new Disturbance { ShiftHz = 10 },
            "lipid" => new Disturbance { LipidAmplitude = 15 },
            "broadening" => new Disturbance { BroadeningHz = 8 },
            _ => Disturbance.None,
        };
        var clean = new Scenario { Transients = 40, Water = water, Coils = coils };
        var slot = water == WaterSource.SameFid ? 20 : 21;
        var scan = Scanned.Of(
            clean with
            {
                Disturbances = i => i == 20 ? disturbance : Disturbance.None,
            },
            edit: (i, readout) => Spoil(readout, i == slot ? fault : null));
        var without = Scanned.Of(clean, edit: (i, readout) => readout.Kind = i == slot ? ReadoutKind.EchoSeries : readout.Kind);

        var rejected = Assert.Single(scan.Readings, reading => reading.Status != ReadingStatus.Ok);
        Assert.Equal(
            (20, ReadingStatus.Rejected, fault, null),
            (rejected.Index, rejected.Status, rejected.ReasonCode, rejected.TemperatureC));
        Assert.Equal(without.Usable.Select(r => r.TemperatureC), scan.Usable.Select(r => r.TemperatureC));
    }

    [Theory]
    [InlineData("zeros")]
    [InlineData("not-finite")]
    [InlineData("spike")]
    [InlineData("clipping")]
    public void A_bad_first_transient_does_not_spoil_the_scan(string fault)
    {
        var scan = Scanned.Of(
            new Scenario { Transients = 30, Coils = 4 }, edit: (i, readout) => Spoil(readout, i == 0 ? fault : null));
        Assert.Equal((fault, 29), (scan.Readings[0].ReasonCode, scan.Summary.Accepted));
        Assert.InRange(scan.Errors.Rms(), 0, 0.2);
    }

    [Theory]
    [InlineData(25, 0, 1, 0)]
    [InlineData(-90, 0, 1, 0)]
    [InlineData(0, 5, 1, 0)]
    [InlineData(0, 0, 0.6, 0)]
    [InlineData(0, 0, 1, 15)]
    public void A_lasting_change_is_followed(double shiftHz, double broadeningHz, double gain, double lipid)
    {
        var changed = new Disturbance { ShiftHz = shiftHz, BroadeningHz = broadeningHz, Gain = gain, LipidAmplitude = lipid };
        var scan = Scanned.Of(new Scenario { BoundC = 0.08, Disturbances = i => i >= 30 ? changed : Disturbance.None });
        Assert.All(scan.Readings[33..], reading => Assert.Equal(ReadingStatus.Ok, reading.Status));
        Assert.Equal(37, scan.Readings[33..].Average(reading => reading.TemperatureC!.Value), 0.15);
        Assert.Equal(shiftHz, scan.Readings[^1].B0DriftHz!.Value, 1.0);
    }

    [Theory]
    [InlineData(WaterSource.SameFid)]
    [InlineData(WaterSource.Residual)]
    public void A_leap_of_temperature_is_no_fault(WaterSource water)
    {
        var scan = Scanned.Of(new Scenario { Transients = 40, Water = water, TemperatureC = s => s < 30 ? 37 : 65 });
        Assert.Equal(40, scan.Summary.Accepted);
        Assert.InRange(scan.Errors.Max(Math.Abs), 0, 1);
    }

    [Fact]
    public void A_residual_is_followed_far_from_its_reference()
    {
        var scan = Scanned.Of(
            new Scenario { Water = WaterSource.Residual, Disturbances = i => new() { ShiftHz = i < 30 ? 0 : 130 } });
        Assert.Equal(77, scan.Summary.Accepted);
        Assert.InRange(scan.Errors.Max(Math.Abs), 0, 0.7);
    }

    [Fact]
    public void Lipid_that_lasts_and_keeps_changing_is_no_spike_and_gives_no_wild_reading()
    {
        var restless = new Scenario
        {
            Water = WaterSource.Residual,
            Disturbances = i =>
                new()
                {
                    LipidAmplitude =
                        i < 20 ? 0
                        : i % 2 == 0 ? 25
                        : -25,
                },
        };
        var scans = Scanned.Seeds(restless, 6);
        Assert.DoesNotContain(scans.SelectMany(scan => scan.Readings), reading => reading.ReasonCode == "spike");
        Assert.InRange(scans.SelectMany(scan => scan.Errors).Max(Math.Abs), 0, 1.5);
        Assert.All(scans, scan => Assert.InRange(scan.Summary.Accepted, 65, 80));
    }

    [Fact]
    public void A_signal_that_dies_gives_no_temperature_until_it_returns()
    {
        var scan = Scanned.Of(new Scenario { Disturbances = i => new() { Gain = i is >= 30 and < 45 ? 0 : 1 } });
        Assert.Equal(80, scan.Readings.Count);
        Assert.All(scan.Readings[30..45], reading => Assert.Null(reading.TrackedC));
        Assert.All(
            scan.Readings[45..],
            reading => Assert.Equal((WaterSource.SameFid, ReadingStatus.Ok), (reading.WaterSource, reading.Status)));
    }

    private static void Spoil(Readout readout, string? fault)
    {
        var samples = readout.Samples;
        var limit = 0.5f * samples.ToArray().Max(Math.Abs);
        for (var n = 0; n < samples.Length; n++)
        {
            samples[n] = fault switch
            {
                "zeros" => 0,
                "not-finite" when n == samples.Length - 3 => float.NaN,
                "spike" when n == 700 => samples[n] + 50,
                "clipping" => Math.Clamp(samples[n], -limit, limit),
                _ => samples[n],
            };
        }
    }
}
