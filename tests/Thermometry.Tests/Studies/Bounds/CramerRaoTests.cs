using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Studies.Bounds;

namespace ThermoMonitor.Thermometry.Tests.Studies.Bounds;

public sealed class CramerRaoTests
{
    [Theory]
    [InlineData(0.5, 17.82)]
    [InlineData(0.7, 2.525)]
    [InlineData(1.0, 1.240)]
    [InlineData(1.5, 1.226)]
    [InlineData(3.0, 1.225)]
    public void The_gain_is_that_of_an_independent_calculation_for_both_models(double distance, double gain)
    {
        var (echo, block) =
            (CramerRao.Of(new() { Distance = distance }), CramerRao.Of(new() { Distance = distance, IsBlock = true }));

        Assert.All([echo.A, echo.B, block.A, block.B], bound => Assert.Equal(1, bound.Gain / gain, 0.001));
    }

    [Fact]
    public void The_bound_of_a_lone_peak_is_that_of_a_weighted_regression()
    {
        var design = new TwoPeakDesign { Distance = 3, NoiseSd = 0.1 };
        var weights = design.EchoTimesMs.Select(te => Math.Exp(-2 * te / 100)).ToList();
        var mean = weights.Zip(design.EchoTimesMs, (w, te) => w * te).Sum() / weights.Sum();
        var spread = weights.Zip(design.EchoTimesMs, (w, te) => w * (te - mean) * (te - mean)).Sum();
        var peakEnergy = Math.Sqrt(Math.PI) * 8 / 2.3548;

        Assert.Equal(0.1 * 100 * 100 / Math.Sqrt(spread * peakEnergy), CramerRao.Of(design).B.Sd2D, 0.001);
    }

    [Fact]
    public void Peaks_that_coincide_have_no_bound() =>
        Assert.Throws<NoResultException>(() => CramerRao.Of(new() { Distance = 0 }));
}
