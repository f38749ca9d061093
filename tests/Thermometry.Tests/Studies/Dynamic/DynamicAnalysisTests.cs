using MathNet.Numerics.Statistics;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Studies.Dynamic;

namespace ThermoMonitor.Thermometry.Tests.Studies.Dynamic;

public sealed class DynamicAnalysisTests(ITestOutputHelper output)
{
    private static readonly Scenario Ramp = Scenario.Named("ramp") with { Transients = 40 };

    [Fact]
    public void The_joint_heating_rate_is_unbiased_and_surer_and_both_errors_match_their_scatter()
    {
        const int Trials = 200;
        var fits = Enumerable.Range(1000, Trials).Select(seed => Fit(Ramp, DynamicModel.Linear, seed)).ToList();
        var (joint, piecewise) = (
            fits.ConvertAll(fit => fit.Fit2D["rateCPerMin"]), fits.ConvertAll(fit => fit.Fit1D["rateCPerMin"]));
        var (mean, sd2D) = joint.Select(rate => rate.Value).MeanStandardDeviation();
        var sd1D = piecewise.Select(rate => rate.Value).StandardDeviation();
        var (ratio2D, ratio1D) = (sd2D / joint.Average(rate => rate.Sigma), sd1D / piecewise.Average(rate => rate.Sigma));
        output.WriteLine(
            $"mean {mean:F4} ± {sd2D / Math.Sqrt(Trials):F4}, 2D over 1D {sd2D / sd1D:F2}, scatter over reported "
                + $"{ratio2D:F2} and {ratio1D:F2}");
        Assert.Equal(1, mean, 3 * sd2D / Math.Sqrt(Trials));
        Assert.InRange(sd2D / sd1D, 0.5, 0.85);
        Assert.InRange(ratio2D, 0.85, 1.15);
        Assert.InRange(ratio1D, 0.85, 1.15);
    }

    [Theory]
    [InlineData("multi-echo", "NAA.t2Ms", 250)]
    [InlineData("multi-echo", "Cr.t2Ms", 150)]
    [InlineData("multi-echo", "Cho.t2Ms", 200)]
    [InlineData("block", "Cr.delta", 0.1)]
    [InlineData("block", "NAA.delta", 0)]
    [InlineData("block", "kS", 2)]
    [InlineData("cooling", "temperatureC", 50)]
    [InlineData("cooling", "finalC", 37)]
    [InlineData("cooling", "timeConstantS", 20)]
    [InlineData("residual", "temperatureC", 37)]
    public void Both_fits_recover_the_truth_and_the_joint_one_is_no_less_sure(string scenario, string parameter, double truth)
    {
        var result = scenario switch
        {
            "cooling" => Fit(Ramp with { TemperatureC = s => 37 + (13 * Math.Exp(-s / 20)) }, DynamicModel.Exponential),
            "residual" => Fit(
                new Scenario
                {
                    Water = WaterSource.Residual,
                    ResidualOffsetHz = 2,
                    Macromolecules = 0.5,
                },
                DynamicModel.Constant),
            _ => Fit(Scenario.Named(scenario), scenario == "block" ? DynamicModel.Block : DynamicModel.MultiEcho),
        };
        var (joint, piecewise) = (result.Fit2D[parameter], result.Fit1D[parameter]);
        Assert.True(result.Fits);
        Assert.Equal(truth, joint.Value, 3.5 * joint.Sigma);
        Assert.Equal(truth, piecewise.Value, 3.5 * piecewise.Sigma);
        Assert.InRange(joint.Sigma, 0, Math.Min(1.02 * piecewise.Sigma, Math.Max(0.005, 0.06 * truth)));
    }

    [Fact]
    public void A_model_that_does_not_fit_is_reported_and_its_errors_widened()
    {
        var result = Fit(Scenario.Named("ablation"), DynamicModel.Linear);
        Assert.False(result.Fits);
        Assert.Contains(result.Warnings, warning => warning.Contains("does not fit"));
        Assert.True(result.Fit2D["temperatureC"].Sigma > 0.5);
    }

    [Fact]
    public void A_turning_phase_is_not_shared_and_so_fakes_no_rate()
    {
        var result = Fit(
            new Scenario { Water = WaterSource.Residual, Disturbances = i => new() { WaterPhaseRad = i / 200.0 } },
            DynamicModel.Linear);
        Assert.Contains(result.Warnings, warning => warning.Contains("not shared"));
        Assert.Equal(0, result.Fit2D["rateCPerMin"].Value, 3.5 * result.Fit2D["rateCPerMin"].Sigma);
    }

    [Theory]
    [InlineData("held", "Linear")]
    [InlineData("rest", "Exponential")]
    [InlineData("rest", "MultiEcho")]
    [InlineData("rest", "Block")]
    public void What_the_data_cannot_determine_is_refused(string scenario, string model) =>
        Assert.Throws<NoResultException>(() => Fit(Scenario.Named(scenario), Enum.Parse<DynamicModel>(model)));

    private static DynamicResult Fit(Scenario scenario, DynamicModel model, int seed = 1)
    {
        var recording = scenario.Simulate(seed).Recording;
        return DynamicAnalysis.Run(recording.Readouts, recording.Header.Scan, new(), null, new(model));
    }
}
