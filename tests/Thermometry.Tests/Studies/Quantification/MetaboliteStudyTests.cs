using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Thermometry.Tests.Studies.Quantification;

public sealed class MetaboliteStudyTests
{
    private static readonly ScanInfo Scan = new(127.7) { EchoTimeMs = 35, Sequence = PulseSequence.Press };
    private static readonly Lazy<BasisSet> Own = new(() => BasisSimulator.Simulate(BasisRecipe.For(Scan)));
    private static readonly Fid Silence = new(new Complex[2048], 5e-4, Scan.FrequencyMHz);

    [Theory]
    [InlineData(false, 0.15)]
    [InlineData(true, 0.2)]
    public void A_real_brain_gives_LCModels_ratios(bool ownBasis, double tolerance)
    {
        var study = Real("philips-3t-brain", "metab.sdat", "water.sdat", ownBasis ? null : Brains.Philips);

        Assert.Null(study.Refusal);
        foreach (var (name, lcModel) in new[] { ("tNAA", 1.339), ("tCho", 0.163), ("Ins", 0.856), ("Glx", 1.320) })
        {
            Assert.Equal(1, study.Metabolites[name].RatioToTCr!.Value / lcModel, tolerance);
            Assert.True(study.Metabolites[name].Reliable);
        }

        Assert.False(study.Metabolites["GABA"].Reliable);
    }

    [Fact]
    public void Four_coils_of_STEAM_at_7_T_give_a_healthy_brains_concentrations()
    {
        var study = Real("siemens-7t-brain-4-coils", "metab.nii.gz", "water.nii.gz");

        Assert.InRange(study.Metabolites["tCr"].ConcentrationMM!.Value, 6, 11);
        Assert.InRange(study.Metabolites["tNAA"].RatioToTCr!.Value, 1.2, 1.8);
        Assert.InRange(study.Fit.ResidualOverNoise, 0.8, 1.2);
    }

    [Fact]
    public void A_phantom_with_free_choline_and_narrow_lines_is_fitted()
    {
        var study = Real("siemens-3t-phantom-xa30", "metab.dcm", null);

        Assert.Null(study.Refusal);
        Assert.InRange(study.Metabolites["Cho"].Amplitude / study.Metabolites["tCho"].Amplitude, 0.9, 1);
    }

    [Fact]
    public void What_is_no_brain_is_refused()
    {
        Assert.NotNull(Real("philips-3t-metabolite-nulled", "metab.SDAT", "water.SDAT").Refusal);
        Assert.NotNull(Of(Silence.WithLine(100, 1.904, 4).Noisy(1, new(1))).Refusal);
        Assert.NotNull(Of(Silence.WithLine(1e4, 4.65, 6).Noisy(1, new(1))).Refusal);
        Assert.All(Enumerable.Range(0, 5), seed => Assert.NotNull(Of(Silence.Noisy(1, new(seed))).Refusal));
    }

    [Fact]
    public void A_peak_that_the_basis_lacks_takes_the_trust_out_of_every_value()
    {
        var brain = Brains.Sum(Own.Value, Brains.Tissue("white matter")).Broadened(5).Noisy(0.5, new(1));

        var study = Of(brain.WithLine(14, 1.75, 4));

        Assert.Contains(study.Notices, notice => notice.Code == "poor-fit");
        Assert.DoesNotContain(study.Metabolites.Values, level => level.Reliable);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Water_gives_the_scale_and_mends_eddy_currents_unless_the_console_has(bool corrected)
    {
        static Fid Bent(Fid fid) => fid.Edit((value, t) => value * Complex.FromPolarCoordinates(1, 4 * Math.Exp(-t / 0.03)));
        var brain = Brains.Sum(Own.Value, Brains.Tissue("white matter")).Broadened(5).Noisy(0.3, new(1));
        var water = Bent(Silence.WithLine(2 * 40_000, 4.65, 7)).ToReadout();
        water.Kind = ReadoutKind.WaterReference;

        var mean = MeanSpectrum.Of(Scan, [water, (corrected ? brain : Bent(brain)).ToReadout()], new());
        var study = MetaboliteStudy.Of(mean, Scan, Own.Value, new() { WaterMM = 40_000, WaterT2Ms = 200 });

        Assert.Equal(11, study.Metabolites["tNAA"].ConcentrationMM!.Value, 0.5);
        Assert.Equal(0.6 / 11, study.LacToNaa!.Value.Value, 0.03);
    }

    private static MetaboliteStudy Of(Fid fid) => MetaboliteStudy.Of(new(fid, 1), Scan, Own.Value, null);

    private static MetaboliteStudy Real(string set, string scan, string? water, BasisSet? basis = null)
    {
        var recording = Scanned.Real(set, scan, water);
        var info = recording.Header.Scan;
        basis ??= BasisSimulator.Simulate(BasisRecipe.For(info));
        return MetaboliteStudy.Of(MeanSpectrum.Of(info, recording.Readouts, new()), info, basis, new());
    }
}
