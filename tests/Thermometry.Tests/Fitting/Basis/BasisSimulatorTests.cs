using System.Numerics;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Tests.Fitting.Basis;

public sealed class BasisSimulatorTests
{
    private const double CouplingHz = 7;

    [Theory]
    [InlineData(PulseSequence.Press, 35)]
    [InlineData(PulseSequence.Press, 1000 / CouplingHz)]
    [InlineData(PulseSequence.SemiLaser, 100)]
    [InlineData(PulseSequence.Steam, 20)]
    [InlineData(PulseSequence.Steam, 100)]
    public void A_weakly_coupled_pair_turns_with_TE_as_product_operators_say(PulseSequence sequence, double echoMs)
    {
        var lines = BasisSimulator.Lines(new(1000, echoMs, sequence), new SpinSystem([1, 9], (0, 1, CouplingHz)));

        // STEAM stores the antiphase part as zero-quantum coherence, which an unknown mixing time averages away.
        var turn = Math.PI * CouplingHz * echoMs / 1000;
        var expected = sequence == PulseSequence.Steam ? Math.Pow(Math.Cos(turn / 2), 2) : Math.Cos(turn);
        Assert.Equal(expected, lines.Where(line => line.Ppm < 5).Sum(line => line.Amplitude.Real), 0.01);
    }

    [Fact]
    public void A_strongly_coupled_pair_has_the_textbook_quartet()
    {
        const double ApartHz = 10;
        var lines = BasisSimulator.Lines(new(100, 0, PulseSequence.Press), new SpinSystem([2.95, 3.05], (0, 1, CouplingHz)));

        var d = double.Hypot(ApartHz, CouplingHz);
        double[] hz = [-d - CouplingHz, -d + CouplingHz, d - CouplingHz, d + CouplingHz];
        double[] heights = [1 - (CouplingHz / d), 1 + (CouplingHz / d), 1 + (CouplingHz / d), 1 - (CouplingHz / d)];
        Assert.Equal(hz, lines.Select(line => 200 * (line.Ppm - 3)), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(heights, lines.Select(line => 2 * line.Amplitude.Real), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Every_metabolite_matches_the_fitting_challenges_own_simulation()
    {
        var (theirs, ours) = (Brains.Challenge, BasisSimulator.Simulate(new(123.3, 30, PulseSequence.Press)));
        var both = ours.Spectra.Select(each => each.Name).Intersect(theirs.Spectra.Select(each => each.Name)).ToList();

        Assert.Equal(20, both.Count);
        Assert.All(both, name =>
        {
            Complex[] Of(BasisSet basis) => Brains.Sum(basis, new() { [name] = 1 }, 600).Broadened(6).Samples;
            var (a, b) = (Of(ours), Of(theirs));
            Assert.InRange(Columns.Dot(a, b) / Math.Sqrt(Columns.Dot(a, a) * Columns.Dot(b, b)), 0.96, 1);
            Assert.Equal(1, Math.Sqrt(Columns.Dot(a, a) / Columns.Dot(b, b)), 0.08);
        });
    }

    [Theory]
    [InlineData(127.7, 35, PulseSequence.Press, false, null)]
    [InlineData(123.2, 35, PulseSequence.Press, false, "basis-field-differs")]
    [InlineData(127.7, 30, PulseSequence.Press, false, "basis-echo-time-differs")]
    [InlineData(127.7, 35, PulseSequence.Steam, false, "basis-sequence-differs")]
    [InlineData(63.9, 35, PulseSequence.Press, true, "basis-field-differs")]
    [InlineData(127.7, 144, PulseSequence.Press, true, "basis-echo-time-differs")]
    public void A_basis_for_another_scan_is_doubted_or_refused(
        double mhz, double echoMs, PulseSequence sequence, bool refused, string? code)
    {
        var basis = new BasisSet(127.75, []) { EchoTimeMs = 35, Sequence = PulseSequence.Press };
        var scan = new ScanInfo(mhz) { EchoTimeMs = echoMs, Sequence = sequence };

        Assert.Equal(refused, BasisChecks.Objection(basis, scan) is not null);
        Assert.Equal(code, BasisChecks.Doubts(basis, scan).SingleOrDefault()?.Code);
    }
}
