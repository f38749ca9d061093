using System.Globalization;
using System.Numerics;
using System.Text;
using CsCheck;
using MathNet.Numerics.IntegralTransforms;
using ThermoMonitor.Acquisition.Formats.LcModel;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Tests.Formats.LcModel;

public sealed class LcModelTests : IDisposable
{
    private const string Seed = "0000LcModel1";
    private const string Raw = " $NMID ID='a/b, $c', FMTDAT='(2E15.6)'\n TRAMP=6, VOLUME=2 $END\n 1.0 2.0\n -3.0E+00-4.0D-01\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Samples_are_scaled_and_may_run_together()
    {
        Assert.Equal([3, 6, -9, -1.2f], RawFile.Of(NamelistFile.Split(Raw)).Samples);
        Assert.Equal([3, -6, -9, 1.2f], RawFile.Of(NamelistFile.Split(Raw.Replace("TRAMP", "BRUKER=.TRUE., TRAMP"))).Samples);
    }

    [Fact]
    public void Any_layout_of_the_numbers_gives_them_back()
    {
        var layouts = Gen.Select(
            Gen.Double[-1e6, 1e6].Array[1, 40], Gen.Int[1, 8], OneOf("\n", "\r\n", "\r"), OneOf("$", "&"), Gen.Bool);
        layouts.Sample(
            (values, perLine, newLine, mark, tight) =>
            {
                double[] numbers = [.. values, .. values];
                string Field(double value) =>
                    (tight && value < 0 ? "" : " ") + value.ToString("0.0000000E+00", CultureInfo.InvariantCulture);
                var text = $"a note{newLine} {mark}nmid{newLine} id = \"x\"{newLine} {(mark == "&" ? "/" : "$end")}{newLine}"
                    + string.Join(newLine, numbers.Chunk(perLine).Select(line => string.Concat(line.Select(Field))));

                var read = RawFile.Of(NamelistFile.Split(text)).Samples;

                Assert.Equal(
                    numbers, read.Select(value => (double)value), (a, b) => Math.Abs(a - b) <= (1e-6 * Math.Abs(a)) + 1e-30);
            },
            seed: Seed,
            threads: 1);
    }

    [Fact]
    public void What_quantify_exports_opens_as_a_recording()
    {
        Complex[] fid = [.. Enumerable.Range(0, 256).Select(n => Complex.FromPolarCoordinates(1, n * 0.3))];
        var scan = new ScanInfo(63.87) { EchoTimeMs = 30, Sequence = PulseSequence.Steam };
        SpectrumExport.Write(_folder.File("a"), scan, 1e-3, null, fid);

        var recording = RecordingReader.Open(_folder.File("a.RAW"));

        Assert.Equal(scan, recording.Header.Scan);
        var readout = Assert.Single(recording.Readouts);
        Assert.Equal(1e-3, readout.DwellS, 9);
        Assert.Equal(fid[5].Imaginary, readout.Samples[11], 5);
    }

    [Fact]
    public void A_file_that_lacks_its_field_and_dwell_time_asks_for_them()
    {
        File.WriteAllText(_folder.File("a.H2O"), Raw);

        Assert.Matches(
            "HZPPPM.*DELTAT", Assert.Throws<InputException>(() => RecordingReader.Open(_folder.File("a.H2O"))).Message);
    }

    [Theory]
    [InlineData(256, 0, 1)]
    [InlineData(300, 3, 50)]
    public void A_basis_comes_out_per_proton_and_on_its_chemical_shifts(int points, int shift, double concentration)
    {
        var basis = BasisReader.Of(NamelistFile.Split(Basis(points, shift, concentration)));

        Assert.Equal(["Cr", "Ins"], basis.Spectra.Select(each => each.Name));
        Assert.Equal((100, 30, PulseSequence.Press), (basis.FrequencyMHz, basis.EchoTimeMs, basis.Sequence));
        var sample = basis.Spectra[1].Sample(100, 7e-4, 100)[50];
        Assert.InRange(
            (sample - Complex.FromPolarCoordinates(4, 2 * Math.PI * (4.65 - 3.56) * 100 * 50 * 7e-4)).Magnitude, 0, 0.02);
    }

    [Theory]
    [InlineData(20, "1.0 oops", "Line 20: 'oops' is not a number")]
    [InlineData(20, "NaN 1", "Line 20: 'NaN'")]
    [InlineData(20, "************* 1", "Line 20: '****")]
    [InlineData(20, "", "Line 259: Cr, from line 3, ends after 510 numbers")]
    [InlineData(1, " $SEQPAR HZPPPM = -1. $END", "Line 1: HZPPPM")]
    [InlineData(2, " $BASIS1 BADELT = 0.001, NDATAB = 2000000000 $END", "Line 2: NDATAB")]
    [InlineData(2, " $BASIS1 BADELT = 0.001, NDATAB = 256", "Line 2: $BASIS1 has no $END")]
    [InlineData(3, " $BASIS METABO = 'Cr $END", "Line 3: A quotation")]
    [InlineData(3, " $BASIS METABO = 'myo' $END", "Line 260: Ins is in the basis twice")]
    [InlineData(3, " $BASIS METABO = 'Cr', CONC = 0 $END", "Line 3: CONC")]
    [InlineData(260, "", "Line 516: Cr, from line 3, ends after 1024 numbers")]
    public void A_damaged_basis_is_refused_with_its_line(int line, string text, string message)
    {
        var lines = Basis().Split('\n');
        lines[line - 1] = text;
        File.WriteAllLines(_folder.File("a.BASIS"), lines);

        Assert.Contains(
            $"a.BASIS: {message}", Assert.Throws<InputException>(() => BasisReader.Read(_folder.File("a.BASIS"))).Message);
    }

    [Fact]
    public void No_damage_gives_anything_but_a_result_or_an_input_error()
    {
        var (texts, refused) = ((string[])[Basis(64), Raw], 0);
        var edits =
            Gen.Select(Gen.Double[0, 1], Gen.Int[0, 30], Gen.String[Gen.Char["$&/'\"=,!.-+eED09 \n\0"], 0, 4]).Array[1, 4];
        Gen.Select(Gen.Int[0, 1], edits).Sample(
            (kind, changes) =>
            {
                var text = texts[kind];
                foreach (var (place, cut, put) in changes)
                {
                    var at = (int)(Math.Pow(place, 4) * text.Length);
                    text = text[..at] + put + text[Math.Min(text.Length, at + cut)..];
                }

                var error = Record.Exception(() => kind == 0
                    ? BasisReader.Of(NamelistFile.Split(text)).Spectra[0].Sample(100, 1e-3, 64)
                    : RawFile.Of(NamelistFile.Split(text)));
                Assert.True(error is null or InputException, $"{error}");
                refused += error is null ? 0 : 1;
            },
            seed: Seed,
            iter: 3000,
            threads: 1);
        Assert.InRange(refused, 1000, 2999);
    }

    [Fact]
    public void A_file_over_the_limit_is_refused_before_it_is_read()
    {
        using (var file = File.Create(_folder.File("big.BASIS")))
        {
            file.SetLength(NamelistFile.MostBytes + 1L);
        }

        Assert.Contains(
            "over the limit", Assert.Throws<InputException>(() => BasisReader.Read(_folder.File("big.BASIS"))).Message);
    }

    private static Gen<string> OneOf(params string[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    // As another program might write it: 0 Hz at 4.70 ppm, lines 10 Hz wide, and a scale of its own.
    private static string Basis(int points = 256, int shift = 0, double concentration = 1)
    {
        var text = new StringBuilder(
            $" $SEQPAR HZPPPM = 100., ECHOT = 30., SEQ = 'PRESS' $END\n $BASIS1 BADELT = 0.001, NDATAB = {points} $END\n");
        var entries = new[] { ("Cr", 3.027, 3, 1, 0), ("mI", 3.56, 4, concentration, shift) };
        foreach (var (name, ppm, protons, scale, moved) in entries)
        {
            var pole = new Complex(-10, 2 * (4.7 - ppm) * 100) * Math.PI * 0.001;
            Complex[] spectrum = [.. Enumerable.Range(0, points).Select(n => 0.07 * protons * scale * Complex.Exp(pole * n))];
            Fourier.Forward(spectrum, FourierOptions.Matlab);
            text.Append(CultureInfo.InvariantCulture, $" $BASIS METABO = '{name}', CONC = {scale}, ISHIFT = {moved} $END\n");
            foreach (var value in spectrum[^moved..].Concat(spectrum[..^moved]))
            {
                text.Append(CultureInfo.InvariantCulture, $" {value.Real:E6} {value.Imaginary:E6}\n");
            }
        }

        return text.ToString();
    }
}
