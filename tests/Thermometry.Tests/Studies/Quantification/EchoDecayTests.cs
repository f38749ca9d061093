using MathNet.Numerics.Distributions;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Thermometry.Tests.Studies.Quantification;

public sealed class EchoDecayTests
{
    private static readonly double[] EchoTimesMs = [30, 45, 67, 100, 200, 500, 900, 1500];

    [Fact]
    public void Grey_matter_gives_both_compartments()
    {
        var fit = EchoDecay.FitTissue(Series(650, 120, csfT2Ms: 1100));

        Assert.Equal(
            [650, 120, 78, 1100],
            new[] { fit.Tissue, fit.Csf, fit.TissueT2Ms, fit.CsfT2Ms }.Select(each => Math.Round(each.Value)));
        Assert.False(fit.IsCsfT2Fixed);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public void Scarce_CSF_has_its_T2_fixed(double csf)
    {
        var random = new Random(1);
        var fit = EchoDecay.FitTissue(
            [.. Series(620, csf).Select(point => point with { Signal = point.Signal + Normal.Sample(random, 0, 1) })]);

        Assert.Equal((true, 950), (fit.IsCsfT2Fixed, fit.CsfT2Ms.Value));
        Assert.Equal(620, fit.Tissue.Value, 8.0);
        Assert.Equal(csf, fit.Csf.Value, 3.0);
    }

    [Fact]
    public void A_series_that_is_short_or_does_not_decay_is_refused()
    {
        Assert.Contains("too short", Assert.Throws<NoResultException>(() => EchoDecay.FitTissue(Series(650, 120)[..5])).Message);
        Assert.Throws<NoResultException>(() => EchoDecay.FitTissue([.. EchoTimesMs.Select(te => new EchoPoint(te, te))]));
    }

    // Worked by hand from Eqs. 6, 9 and 10. The region's correction over the standard's is (3/10)/(2/8) x (500 x 2.5)/(400 x
    // 2.5).
    [Theory]
    [InlineData(1, 1.5)]
    [InlineData(2, 1.2)]
    [InlineData(3, 1.0)]
    public void The_three_methods_follow_the_papers_equations(int method, double ratio)
    {
        static SensitivityCorrection Correction(double reference, double volumeMl, double external) =>
            new(
                new() { TransmitReference = reference },
                volumeMl,
                new(new() { TransmitReference = 2.5, MaxSignal = external }, 5));
        var standard = new Standard(
            Correction(2, 8, 500), 1000, new Dictionary<Metabolite, ValueWithSigma> { [Metabolite.Naa] = 2 });
        var region = new RegionSignals(
            Correction(3, 10, 400), new(450, 60, 0, 78, 950, true),
            new Dictionary<Metabolite, ValueWithSigma> { [Metabolite.Naa] = 12 });

        var tissue = TissueQuantities.Of(region, standard, (HelmsMethod)method)!;

        var share = 1 - (0.06 * ratio);
        Assert.Equal(0.45 * ratio / share, tissue.WaterContent.Value, 1e-12);
        Assert.Equal(10 * share, tissue.TissueVolumeMl.Value, 1e-12);
        Assert.Equal(6 * ratio / share, tissue.ConcentrationsMM[Metabolite.Naa].Value, 1e-12);
    }

    private static List<EchoPoint> Series(double tissue, double csf, double csfT2Ms = 950) =>
        [.. EchoTimesMs.Select(te => new EchoPoint(te, (tissue * Math.Exp(-te / 78)) + (csf * Math.Exp(-te / csfT2Ms))))];
}
