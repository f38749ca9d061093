using MathNet.Numerics.Distributions;
using ThermoMonitor.Thermometry.B1;

namespace ThermoMonitor.Thermometry.Tests.B1;

public sealed class GainCurveTests
{
    private static readonly double[] Protocol = [40, 55, 70, 85, 100, 115];

    [Theory]
    [InlineData(PulseSequence.Steam, 3)]
    [InlineData(PulseSequence.Press, 5)]
    [InlineData(PulseSequence.SemiLaser, 1)]
    public void Each_sequence_has_its_own_curve(PulseSequence sequence, int exponent)
    {
        var fit = GainCurve.Fit(Series(2.399, Protocol, exponent), sequence, scanGain: 102);

        // Helms: gains 76 and 102 are references of 2.399 and 3.236.
        Assert.Equal(76, fit.GainToSet!.Value, 0.02);
        Assert.Equal(1000, fit.MaxSignal!.Value, 0.01);
        Assert.Equal(90 * 3.236 / 2.399, fit.FlipAngleDeg!.Value, 0.02);
    }

    [Fact]
    public void The_reference_is_within_the_papers_tolerance_with_any_one_point_30_percent_low()
    {
        var random = new Random(1);
        var errors = new List<double>();
        for (var reference = 2.40; reference < 3.2301; reference += 0.083 / 4)
        {
            foreach (var low in Enumerable.Range(-1, 7).SelectMany(each => Enumerable.Repeat(each, 10)))
            {
                var points = Series(reference, Protocol).Select((point, i) =>
                    point with { Signal = (point.Signal * (i == low ? 0.7 : 1)) + Normal.Sample(random, 0, 5) });
                errors.Add(
                    Math.Abs(((GainCurve.Fit([.. points], PulseSequence.Steam, null).TransmitReference ?? 0) / reference) - 1));
            }
        }

        errors.Sort();
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{errors.Count} series: median {errors[errors.Count / 2]:P2}, worst {errors[^1]:P2}, over 1.5 %: "
            + $"{errors.Count(e => e > 0.015)}");
        Assert.InRange(errors[^1], 0, 0.015);
    }

    [Fact]
    public void The_reported_error_matches_the_scatter()
    {
        var random = new Random(2);
        var fits = Enumerable.Range(0, 400).Select(_ => GainCurve.Fit(
            [.. Series(2.8, Protocol).Select(point => point with { Signal = point.Signal + Normal.Sample(random, 0, 5) })],
            PulseSequence.Steam, null)).ToList();

        var ratio = Math.Sqrt(
            fits.Sum(fit => Math.Pow(fit.TransmitReferenceSigma!.Value, 2))
                / fits.Sum(fit => Math.Pow(fit.TransmitReference!.Value - 2.8, 2)));
        Assert.InRange(ratio, 0.8, 1.2);
    }

    [Fact]
    public void Angles_at_which_the_curve_does_not_hold_are_left_out()
    {
        List<GainPoint> points = [new(-20, 90), new(0, 190), .. Series(2.8, Protocol), new(145, 150), new(160, 200)];
        var fit = GainCurve.Fit(points, PulseSequence.Steam, null);

        Assert.Equal(2.8, fit.TransmitReference!.Value, 0.001);
        Assert.Equal(Protocol, fit.Series.Where(point => point.Used).Select(point => point.Gain));
    }

    [Theory]
    [InlineData(2.8, new double[] { }, "gains 40, 55, 70, 85, 100, 115")]
    [InlineData(2.8, new double[] { 40, 55, 55, 70 }, "gains 85, 100, 115")]
    [InlineData(2.8, new double[] { 40, 55, 70, 85 }, "higher gains 100, 115")]
    [InlineData(4.5, new double[] { 40, 55, 70, 85, 100, 115 }, "higher gains 130, 145")]
    [InlineData(2.4, new double[] { 85, 95, 105, 115 }, "lower gains 70, 55")]
    public void A_series_that_is_short_or_misses_the_maximum_says_what_to_add(double reference, double[] gains, string advice)
    {
        var fit = GainCurve.Fit(Series(reference, gains), PulseSequence.Steam, 80);

        Assert.Equal((null, null, gains.Length), (fit.TransmitReference, fit.FlipAngleDeg, fit.Points));
        Assert.Contains(advice, fit.Advice);
    }

    [Fact]
    public void Nonsense_gives_advice_and_never_an_exception()
    {
        double[][] signals =
            [[0, 0, 0, 0, 0, 0], [5, 5, 5, 5, 5, 5], [9, 1, 8, 2, 9, 1], [1, double.NaN, double.PositiveInfinity, -1, 1e300, 1]];

        Assert.All(
            signals,
            each => Assert.NotNull(
                GainCurve.Fit([.. Protocol.Zip(each, (g, s) => new GainPoint(g, s))], PulseSequence.Steam, double.NaN).Advice));
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(70, 12)]
    public void Water_amplitude_is_that_at_the_echo_top_whatever_the_offset_and_shim(double offsetHz, double widthHz)
    {
        using var readout = new Readout(2, 256, 0.0005);
        for (var n = 0; n < readout.Points; n++)
        {
            var t = (n - 3) * readout.DwellS;
            var (sin, cos) = Math.SinCos(2 * Math.PI * offsetHz * t);
            var size = n < 3 ? 0.1 : Math.Exp(-Math.PI * widthHz * t);
            (readout.Coil(0)[2 * n], readout.Coil(0)[(2 * n) + 1]) = ((float)(3 * size * cos), (float)(3 * size * sin));
            (readout.Coil(1)[2 * n], readout.Coil(1)[(2 * n) + 1]) = ((float)(-4 * size * sin), (float)(4 * size * cos));
        }

        Assert.Equal(5, WaterAmplitude.Of(readout), 0.015);
    }

    private static List<GainPoint> Series(double reference, double[] gains, int exponent = 3) =>
        [.. gains.Select(gain =>
            new GainPoint(gain, 1000 * Math.Pow(Math.Sin(Math.PI / 2 * Math.Pow(10, gain / 200) / reference), exponent)))];
}
