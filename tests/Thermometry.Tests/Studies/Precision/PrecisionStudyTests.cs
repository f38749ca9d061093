using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry.Studies.Precision;

namespace ThermoMonitor.Thermometry.Tests.Studies.Precision;

public sealed class PrecisionStudyTests
{
    private const double BoundC = 0.02;

    [Theory]
    [InlineData(WaterSource.SameFid, 1, 0)]
    [InlineData(WaterSource.Held, 4, 0)]
    [InlineData(WaterSource.SameFid, 75, 0)]
    [InlineData(WaterSource.Residual, 1, 4)]
    public void Monte_Carlo_gives_the_bound_of_the_degraded_lines(WaterSource water, double noise, double broadenHz)
    {
        var study = Study(new Scenario { Transients = 50, Coils = 2, BoundC = BoundC, Water = water, DriftHz = 5 });
        var table = PrecisionTable.OfPasses(study.Pass(new(noise, broadenHz), 9, 1))!;

        // Dong, Eq. 2: in proportion to the noise, and to the width to the power 1.5.
        var expectedC = BoundC * noise * Math.Pow(1 + (broadenHz / 5), 1.5);
        Assert.InRange(table.Weightings[Weighting.AOverSigma] / expectedC, 0.9, 1.3);
        Assert.Equal(Enum.GetValues<Metabolite>(), table.References.OrderBy(pair => pair.Value).Select(pair => pair.Key));
        Assert.All(table.Weightings.Values, sd => Assert.True(sd < table.References[Metabolite.Naa]));
    }

    [Fact]
    public void Repeats_do_not_count_steady_heating_as_scatter()
    {
        var study = Study(
            new Scenario
            {
                Transients = 200,
                BoundC = BoundC,
                TemperatureC = s => 37 + (s / 60),
                LosesMagnetisation = false,
            });
        Assert.InRange(
            PrecisionTable.OfRepeats(study.Pass(default, 1, 0)[0])!.Weightings[Weighting.AOverSigma] / BoundC, 0.85, 1.25);
    }

    private static PrecisionStudy Study(Scenario scenario)
    {
        var recording = scenario.Simulate(1).Recording;
        return new(recording.Readouts, recording.Header.Scan, new(), null);
    }
}
