using System.Numerics;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Opening;

public sealed class WaterPairingTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("10:02:12", -540)]
    [InlineData("10:20:12", 540)]
    public void The_reference_comes_first_and_keeps_its_age(string time, double afterS)
    {
        var water = _folder.WritePair("water", [Water(), Zeros()], spar => spar.Replace("10:11:12", time));
        var recording = RecordingReader.Open(_folder.WritePair("scan", Series(2)), water);

        Assert.Equal("Wtt", recording.Kinds());
        Assert.Equal([36_672 + afterS, 36_672, 36_674], recording.Readouts.Select(each => each.TimeS + each.TakenLaterS));
    }

    [Theory]
    [InlineData("P1_ref.nii.gz", "Wt")]
    [InlineData("p1_REF.nii", "Wt")]
    [InlineData("P1_ref.png", "t")]
    [InlineData("P11_ref.nii", "t")]
    public void A_plain_name_finds_the_reference_of_its_own_kind(string name, string kinds)
    {
        _folder.Write(name, new NiftiFile(Water()).ToBytes());

        Assert.Equal(kinds, RecordingReader.Open(_folder.Write("P1.nii", new NiftiFile(Brain()).ToBytes())).Kinds());
    }

    [Theory]
    [InlineData(0, 2, 3, 4, 5, 6, 7, 8)]
    [InlineData(0, 6, 6, 6, 6, 6)]
    [InlineData(9, 8, 7, 6, 5, 4, 3, 2, 2, 0)]
    public void A_reference_that_weakens_by_design_is_judged_by_its_strongest_row(params int[] weightings)
    {
        // Water diffuses about five times as fast as the metabolites.
        Complex[][] Rows(double water) => [.. weightings.Select((b, seed) =>
            Array.ConvertAll(Brain(seed, water * Math.Exp(-0.55 * b)), sample => sample * Math.Exp(-0.15 * b)))];
        var (scan, water) = (_folder.WritePair("scan", Rows(20)), _folder.WritePair("water", Rows(1500)));
        var kinds = $"W{new string('t', weightings.Length)}";

        Assert.Equal(kinds, RecordingReader.Open(scan, water).Kinds());
        Assert.Equal(kinds, RecordingReader.Open(_folder.Path).Kinds());
    }

    [Theory]
    [InlineData(0, 1, 2, 3, 4, 5, 6, 7)]
    [InlineData(0, 6, 6, 6, 6, 6, 6, 6)]
    [InlineData(0, 3, 6, 0, 3, 6, 0, 3)]
    [InlineData(7, 6, 5, 4, 3, 2, 1, 0)]
    public void Amplitudes_that_step_by_design_are_neither_motion_nor_a_failing_coil(params int[] weightings)
    {
        List<Reading> Read(string name, int[] steps)
        {
            Complex[][] Rows(double water) => [.. steps.Select((b, seed) =>
                Array.ConvertAll(Brain(seed, water * Math.Exp(-0.4 * b)), sample => sample * Math.Exp(-0.15 * b)))];
            var recording = RecordingReader.Open(_folder.WritePair(name, Rows(20)), _folder.WritePair($"{name}w", Rows(1500)));
            var thermometer = new Thermometer(name, recording.Header.Scan);
            return [.. recording.Readouts.SelectMany(readout => thermometer.Process(readout).ToList())];
        }

        var evenC = Read("even", new int[weightings.Length])[^1].TrackedC!.Value;
        var stepped = Read("stepped", weightings);

        Assert.Equal(weightings.Length, stepped.Count);
        Assert.All(stepped, reading => Assert.Equal(evenC, reading.TemperatureC ?? double.NaN, tolerance: 0.3));
        Assert.All(stepped, reading => Assert.Null(reading.RelativeSensitivity));
    }

    [Fact]
    public void Philips_names_find_the_reference()
    {
        _folder.WritePair("p1_raw_REF", [Water()]);
        var recording = RecordingReader.Open(_folder.WritePair("p1_raw_act", [Brain()]));

        Assert.Equal("Wt", recording.Kinds());
        Assert.Contains("p1_raw_REF.SDAT", Assert.Single(recording.Notes));
    }

    [Theory]
    [InlineData("sub-01_acq-press_mrsref", "Wt")]
    [InlineData("sub-01_acq-press_ref", "Wt")]
    [InlineData("sub-01_acq-ecc_mrsref", "Wt")]
    [InlineData("sub-02_acq-press_mrsref", "t")]
    public void BIDS_names_find_the_reference_of_the_same_subject(string name, string kinds)
    {
        _folder.Write($"{name}.nii.gz", new NiftiFile(Water()) { Gzip = true }.ToBytes());

        Assert.Equal(
            kinds, RecordingReader.Open(_folder.Write("sub-01_acq-press_svs.nii", new NiftiFile(Brain()).ToBytes())).Kinds());
    }

    [Fact]
    public void A_reference_found_by_name_that_does_not_fit_is_left_out_with_a_note()
    {
        _folder.WritePair("p_ref", [Brain(1)]);
        var recording = RecordingReader.Open(_folder.WritePair("p_act", [Brain()]));

        Assert.Equal("t", recording.Kinds());
        Assert.Contains("suppressed", Assert.Single(recording.Notes));
    }

    [Fact]
    public void A_named_reference_that_does_not_fit_is_refused_with_the_reason()
    {
        var (scan, water) = (_folder.WritePair("scan", [Brain()]), _folder.WritePair("water", [Water()]));
        string Edited(string good, string bad) => _folder.WritePair("edited", [Water()], spar => spar.Replace(good, bad));

        AssertRefused(water, "swapped", scan);
        AssertRefused(scan, "is suppressed", _folder.WritePair("other", [Brain(1, water: 100)]));
        AssertRefused(scan, "another voxel", Edited("cc_off_center : 3", "cc_off_center : 23"));
        AssertRefused(scan, "another field", Edited("123250000", "127750000"));
    }

    [Fact]
    public void The_carrier_need_not_be_on_water()
    {
        static Complex[] Shifted(Complex[] fid) =>
            [.. fid.Select((sample, n) => sample * Complex.FromPolarCoordinates(1, -0.9 * n))];
        var (scan, water) = (_folder.WritePair("scan", [Shifted(Brain())]), _folder.WritePair("water", [Shifted(Water())]));

        Assert.Equal("Wt", RecordingReader.Open(scan, water).Kinds());
        AssertRefused(water, "swapped", scan);
    }

    [Fact]
    public void An_unsuppressed_scan_may_have_a_reference_too() =>
        Assert.Equal(
            "Wt", RecordingReader.Open(_folder.WritePair("scan", [Water(1)]), _folder.WritePair("water", [Water()])).Kinds());

    [Theory]
    [InlineData("philips-3t-brain/metab.sdat", "philips-3t-brain/water.sdat")]
    [InlineData("philips-3t-brain-scanner-corrected/metab.SDAT", "philips-3t-brain-scanner-corrected/water.SDAT")]
    [InlineData("siemens-7t-brain-4-coils/metab.nii.gz", "siemens-7t-brain-4-coils/water.nii.gz")]
    [InlineData("siemens-3t-brain-series/metab", "siemens-3t-brain-series/water")]
    public void Real_pairs_are_told_apart(string scan, string water)
    {
        (scan, water) = (Prerequisite.SharedData($"real/{scan}"), Prerequisite.SharedData($"real/{water}"));

        AssertRefused(water, "swapped", scan);
        AssertRefused(scan, "is suppressed", scan);
        Assert.Matches("^W+t+$", RecordingReader.Open(Path.GetDirectoryName(scan)!).Kinds());
    }
}
