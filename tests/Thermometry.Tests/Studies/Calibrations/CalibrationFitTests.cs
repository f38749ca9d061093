using MathNet.Numerics.Distributions;
using ThermoMonitor.Thermometry.Studies.Calibrations;

namespace ThermoMonitor.Thermometry.Tests.Studies.Calibrations;

public sealed class CalibrationFitTests
{
    [Fact]
    public void A_published_line_is_recovered_without_bias_and_with_errors_that_match_the_scatter()
    {
        var random = new Random(1);
        var fits = Enumerable.Range(0, 2000).Select(_ => CalibrationFit.Of(
            [.. Enumerable.Range(0, 8).Select(i =>
                new ProbePoint(30 + (2 * i), (286.9 - 30 - (2 * i) + Normal.Sample(random, 0, 0.3)) / 94))])!).ToList();

        Assert.Equal(94, fits.Average(fit => fit.SlopeCPerPpm.Value), 0.2);
        Assert.Equal(
            1,
            fits.Sum(fit => Math.Pow(fit.SlopeCPerPpm.Sigma, 2)) / fits.Sum(fit => Math.Pow(fit.SlopeCPerPpm.Value - 94, 2)),
            0.15);
        Assert.Equal(
            1,
            fits.Sum(fit => Math.Pow(fit.InterceptC.Sigma, 2)) / fits.Sum(fit => Math.Pow(fit.InterceptC.Value - 286.9, 2)),
            0.15);
    }

    [Fact]
    public void Two_points_or_one_temperature_give_no_line()
    {
        Assert.Null(CalibrationFit.Of([new(20, 2.8), new(40, 2.6)]));
        Assert.Null(CalibrationFit.Of([new(37, 2.66), new(37.2, 2.67), new(37.1, 2.65)]));
    }
}
