using System.Numerics;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Tests.Model;

public sealed class ReferencePeaksTests
{
    // A made-up peak upfield of NAA, beyond the band that brain needs.
    private static readonly ReferencePeak Added = new("X", 1.3, new CalibrationLine(37 + (100 * 3.38), 100));

    private static readonly ThermometerSettings WithAdded = new() { Peaks = new([.. ReferencePeaks.Brain, Added]) };

    [Fact]
    public void A_row_of_data_adds_a_peak_that_is_found_and_weighed()
    {
        // NAA alone identifies nothing, so only the added peak can give this scan a temperature.
        var scenario = new Scenario { Amplitudes = new(1, 0, 0), Transients = 24, PhaseJitterRad = 0, BoundC = 0.1 };
        void AddPeak(int _, Readout readout)
        {
            var water = new Complex(readout.Samples[0], readout.Samples[1]) / scenario.WaterAmplitude;
            var pole = new Complex(-Math.PI * scenario.LinewidthHz, 2 * Math.PI * 3.38 * scenario.FrequencyMHz);
            Scanned.Edit(readout, (sample, timeS) => sample + (water * Complex.Exp(pole * timeS)));
        }

        var summary = Scanned.Of(scenario, settings: WithAdded, edit: AddPeak).Summary;

        Assert.NotNull(Scanned.Of(scenario, edit: AddPeak).Summary.Refusal);
        Assert.Equal(37, summary.TemperatureC!.Value, 0.1);
        Assert.InRange(summary.References.Naa!.Weight, 0.4, 0.6);
    }

    [Fact]
    public void An_exam_stored_with_fewer_peaks_goes_on()
    {
        var scenario = new Scenario { Transients = 24 };
        var exam = ExamState.FromBytes(Scanned.Of(scenario).Engine.CarryOver().ToBytes());

        Assert.Equal(37, Scanned.Of(scenario, 2, WithAdded, exam).Summary.TemperatureC!.Value, 0.15);
    }
}
