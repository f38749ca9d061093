using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.Tests.Engine;

public sealed class RealDataTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("ablation-same-fid.mrd", null, "ablation-same-fid", 0.155, WaterSource.SameFid)]
    [InlineData("ablation-residual.nii.gz", "ablation-residual-water.nii.gz", "ablation-residual", 0.155, WaterSource.Residual)]
    [InlineData("neonatal-interleaved.mrd", null, "neonatal-interleaved", 0.140, WaterSource.Interleaved)]
    public void Independent_simulations_are_read_near_their_bound(
        string file, string? water, string truth, double boundC, WaterSource source)
    {
        static string Path(string name) => Prerequisite.SharedData($"simulated/{name}");
        var trueC = TruthFile.Read(Path($"{truth}.truth.csv"));
        var scan = Scanned.Of(RecordingReader.Open(Path(file), water is null ? null : Path(water))) with { TrueC = trueC };
        output.WriteLine($"RMS over bound {scan.Errors.Rms() / boundC:F2}, worst tracked {scan.TrackedErrors.Max(Math.Abs):F2}");
        Assert.Equal((trueC.Count, source), (scan.Summary.Accepted, scan.Summary.WaterSource));
        Assert.InRange(scan.Errors.Rms() / boundC, 0, 1.35);
        Assert.InRange(scan.TrackedErrors.Max(Math.Abs), 0, 1);
        Assert.All(scan.Readings, reading => Assert.InRange(reading.RelativeSensitivity!.Value, 0.88, 1.12));
    }

    [Theory]
    [InlineData("philips-3t-brain", "metab.sdat", -4)]
    [InlineData("philips-3t-brain", "metab.sdat", 15)]
    [InlineData("siemens-3t-brain-rda", "metab.rda", 3)]
    [InlineData("siemens-3t-brain-rda", "metab.rda", 30)]
    public void Water_moved_in_a_real_spectrum_reads_as_that_change(string folder, string file, double changeC)
    {
        var recording = Scanned.Real(folder, file);
        var mhz = recording.Header.Scan.FrequencyMHz;
        var before = Scanned.Of(recording).Summary;
        var after = Scanned.Of(recording, edit: (_, readout) => MoveWater(readout, 0.45 * mhz, changeC / 103.8 * mhz)).Summary;
        output.WriteLine($"error {after.TemperatureC - before.TemperatureC - changeC:F3}");
        Assert.Equal(changeC, after.TemperatureC!.Value - before.TemperatureC!.Value, 0.2);
    }

    [Theory]
    [InlineData("philips-3t-metabolite-nulled", "metab.SDAT", "water.SDAT")]
    [InlineData("philips-3t-metabolite-nulled", "metab.SDAT", null)]
    [InlineData("philips-3t-metabolite-nulled", "water.SDAT", null)]
    public void Scans_without_usable_singlets_are_refused_however_they_are_degraded(string folder, string file, string? water) =>
        Assert.All(Degraded(Scanned.Real(folder, file, water)), summary => Assert.NotNull(summary.Refusal));

    [Theory]
    [InlineData("philips-3t-brain", "metab.sdat", "water.sdat", 36.5, 39.3)]
    [InlineData("philips-3t-brain-scanner-corrected", "metab.SDAT", "water.SDAT", 36.0, 38.3)]
    [InlineData("siemens-7t-brain-4-coils", "metab.nii.gz", "water.nii.gz", 37.6, 39.7)]
    public void Brain_scans_stay_in_range_however_they_are_degraded(
        string folder, string file, string water, double leastC, double mostC) =>
        Assert.All(
            Degraded(Scanned.Real(folder, file, water)), summary => Assert.InRange(summary.TemperatureC!.Value, leastC, mostC));

    [Theory]
    [InlineData("philips-3t-brain", "water.sdat", 37.3)]
    [InlineData("philips-3t-brain-scanner-corrected", "water.SDAT", 36.8)]
    [InlineData("siemens-3t-brain-series", "water", 38.0)]
    [InlineData("siemens-7t-brain-4-coils", "water.nii.gz", 38.7)]
    [InlineData("siemens-7t-brain-raw", "water.h5", 38.7)]
    [InlineData("siemens-7t-water-only-32-coils", "water.nii.gz", 38.7)]
    public void A_real_water_reference_is_its_own_thermometer_and_shows_no_hot_spot(string folder, string file, double modulusC)
    {
        var scan = Scanned.Of(Scanned.Real(folder, file));

        Assert.Equal(modulusC, scan.Summary.TemperatureC!.Value, 0.8);
        Assert.DoesNotContain("conjugated", scan.Summary.WarningCodes);
        Assert.All(scan.Usable, reading => Assert.InRange(reading.Distribution!.T10C - reading.Distribution.T90C, 0, 1));
        Assert.All(Degraded(Scanned.Real(folder, file)).Where(summary => summary.Refusal is null), summary =>
        {
            Assert.DoesNotContain("uneven", summary.WarningCodes);
            Assert.Equal(
                modulusC, summary.TemperatureC!.Value, 2 * double.Hypot(summary.SigmaC!.Value, summary.AccuracyC!.Value));
        });
    }

    [Fact]
    public void A_scan_that_the_console_corrected_is_not_corrected_twice()
    {
        static LineshapeSource Source(Recording recording) =>
            Scanned.Of(recording).Engine.Analyzer!.Extractor!.LineshapeSource;
        Assert.Equal(
            LineshapeSource.None,
            Source(Scanned.Real("philips-3t-brain-scanner-corrected", "metab.SDAT", "water.SDAT")));
        Assert.Equal(LineshapeSource.Reference, Source(Scanned.Real("philips-3t-brain", "metab.sdat", "water.sdat")));
    }

    [Theory]
    [InlineData("siemens-3t-brain-series")]
    [InlineData("siemens-7t-brain-lipid-xa60")]
    public void Sigma_matches_the_scatter_of_real_transients(string folder)
    {
        var readings = Scanned.Of(Scanned.Real(folder, "metab")).Usable.ToList();
        var scatter = readings
            .Zip(readings.Skip(1), (a, b) => (a.TemperatureC!.Value - b.TemperatureC!.Value) / Math.Sqrt(2))
            .Rms();
        output.WriteLine($"scatter {scatter:F2}, sigma {readings.Average(r => r.SigmaC):F2}");
        Assert.InRange(scatter / readings.Average(r => r.SigmaC!.Value), 0.6, 1.6);
    }

    // As recorded, then moved off the carrier, in the wrong sense, broader and noisier.
    private static IEnumerable<ScanSummary> Degraded(Recording recording) => Enumerable.Range(0, 8).Select(seed =>
    {
        var random = new Random(seed);
        var pole =
            seed == 0
                ? 0
                : new Complex(-Math.PI * 0.02 * random.NextDouble(), Math.PI * (random.NextDouble() - 0.5))
                    * recording.Header.Scan.FrequencyMHz;
        return Scanned.Of(recording, edit: (_, readout) =>
        {
            var tail = readout.Coil(0).Slice(readout.Points * 3 / 5 * 2, 200).ToArray();
            var sd = seed == 0 ? 0 : 1.5 * tail.Zip(tail.Skip(2), (a, b) => (a - b) / Math.Sqrt(2)).Rms();
            Scanned.Edit(readout, (value, s) =>
            {
                value = (value * Complex.Exp(pole * s)) + new Complex(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd));
                return seed % 2 == 1 ? Complex.Conjugate(value) : value;
            });
        }).Summary;
    });

    // Textbook HSVD, on MathNet alone, so that the water that is moved owes nothing to the engine's idea of it.
    private static void MoveWater(Readout readout, double withinHz, double byHz)
    {
        const int Rows = 60, Columns = 240, Rank = 24;
        var fid = Enumerable
            .Range(0, readout.Points)
            .Select(n => new Complex(readout.Samples[2 * n], readout.Samples[(2 * n) + 1]))
            .ToArray();
        var signal = Matrix<Complex>
            .Build.Dense(Rows, Columns, (i, j) => fid[1 + i + j])
            .Transpose()
            .Svd()
            .U.SubMatrix(0, Columns, 0, Rank);
        var poles = signal
            .RemoveRow(Columns - 1)
            .Solve(signal.RemoveRow(0))
            .Evd()
            .EigenValues.Where(pole => pole.Magnitude < 1)
            .ToArray();
        var lines = Matrix<Complex>.Build.Dense(fid.Length, poles.Length, (n, k) => Complex.Pow(poles[k], n));
        var amplitudes = lines.SubMatrix(1, 400, 0, poles.Length).Solve(CreateVector.DenseOfArray(fid[1..401]));
        bool IsWater(Complex pole) => Complex.Log(pole).Magnitude < 2 * Math.PI * withinHz * readout.DwellS;
        var water = lines * amplitudes.MapIndexed((k, amplitude) => IsWater(poles[k]) ? amplitude : 0);
        Scanned.Edit(
            readout,
            (value, s) =>
                value
                + (water[(int)Math.Round(s / readout.DwellS)] * (Complex.FromPolarCoordinates(1, 2 * Math.PI * byHz * s) - 1)));
    }
}
