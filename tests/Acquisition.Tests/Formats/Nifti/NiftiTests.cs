using System.Numerics;
using ThermoMonitor.Acquisition.Formats.Nifti;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Nifti;

public sealed class NiftiTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, false, false, 32)]
    [InlineData(1, true, true, 32)]
    [InlineData(2, false, true, 1792)]
    [InlineData(2, true, false, 1792)]
    public void Either_version_byte_order_compression_and_precision_reads_alike(int version, bool big, bool gzip, short type)
    {
        var file = new NiftiFile(Series(3)) { Version = version, BigEndian = big, Gzip = gzip, DataType = type };
        var recording = AssertReads(_folder.Write("dossier été/scan 1", file.ToBytes()), Series(3));

        Assert.Equal([0, 2, 4], recording.Readouts.Select(readout => readout.TimeS));
        Assert.Equal(
            (8, new Vector3(1.5f, -2.5f, 3)), (recording.Header.Scan.VoxelVolumeMl, recording.Readouts.First().PositionMm));
    }

    [Fact]
    public void An_export_places_its_voxel_alike_by_its_qform_and_its_sform()
    {
        NiftiWriter.Write(_folder.File("out.nii"), RecordingReader.Open(_folder.WritePair("in", [Brain()])));
        var header = File.ReadAllBytes(_folder.File("out.nii"));
        double[] Doubles(int offset, int count) =>
            [.. Enumerable.Range(0, count).Select(i => Math.Round(BitConverter.ToDouble(header, offset + (8 * i)), 6))];

        // Offsets from nifti2.h: the two codes, qfac and the sides, the quaternion and its offset, and the sform's rows.
        Assert.Equal((2, 2), (BitConverter.ToInt32(header, 344), BitConverter.ToInt32(header, 348)));
        Assert.Equal([1, 20, 20, 20], Doubles(104, 4));
        Assert.Equal([0, 0, 0, -1.5, 2.5, 3], Doubles(352, 6));
        Assert.Equal([20, 0, 0, -1.5, 0, 20, 0, 2.5, 0, 0, 20, 3], Doubles(400, 12));
    }

    [Theory]
    [InlineData(0.5, 16)]
    [InlineData(500, 24)]
    [InlineData(0.0005, 0)]
    [InlineData(0.5, 0)]
    [InlineData(500, 0)]
    [InlineData(0.5, 8)]
    [InlineData(0.0005, 16)]
    public void The_dwell_time_may_be_in_any_unit_or_in_the_wrong_one(double dwell, int units) =>
        AssertReads(Save(new NiftiFile(Brain()) { Dwell = dwell, Units = units, Version = 1 }), Brain());

    [Theory]
    [InlineData(""" "SpectrometerFrequency": 123.25, "ResonantNucleus": "1H", "EchoTime": 0.03, "RepetitionTime": 2 """)]
    [InlineData(""" "SpectrometerFrequency": [123250000], "EchoTime": 30, "RepetitionTime": 2000 """)]
    [InlineData(""" "SpectrometerFrequency": ["123.25"], "EchoTime": [0.03], "RepetitionTime": 2, "TxOffset": NaN """)]
    public void Header_values_may_be_scalars_and_in_other_units(string json) =>
        AssertReads(Save(new NiftiFile(Brain()) { Json = json }), Brain());

    [Fact]
    public void A_sidecar_stands_in_for_the_extension()
    {
        var path = Save(new NiftiFile(Series(2)) { Json = null, Dwell = 2 });
        AssertRefused(path, "sidecar");

        File.WriteAllText(
            _folder.File("scan.json"),
            """{"ImagingFrequency": 123.25, "SpectralWidth": 2000, "EchoTime": 0.03, "RepetitionTime": 2}""");
        AssertReads(path, Series(2));
    }

    [Theory]
    [InlineData(""", "dim_5": "DIM_COIL", "dim_6": "DIM_DYN" """, true)]
    [InlineData("", true)]
    [InlineData(""", "dim_5": "DIM_DYN", "dim_6": "DIM_COIL" """, false)]
    [InlineData(""", "dim_6": "DIM_COIL" """, false)]
    public void Coils_and_dynamics_may_come_in_either_order(string tags, bool coilsFirst)
    {
        var traces = Series(6);
        long[] shape = coilsFirst ? [1, 1, 1, Points, 2, 3] : [1, 1, 1, Points, 3, 2];
        var readouts =
            RecordingReader.Open(Save(new NiftiFile(traces) { Shape = shape, Json = NiftiFile.Usual + tags })).Readouts.ToList();

        Assert.Equal((3, 2), (readouts.Count, readouts[0].Coils));
        Assert.Equal(traces[coilsFirst ? 3 : 4].Floats(), readouts[1].Coil(1).ToArray());
    }

    [Theory]
    [InlineData("[0.03, 0.08, 0.13]")]
    [InlineData("[30, 80, 130]")]
    [InlineData("""{"start": 0.03, "increment": 0.05}""")]
    public void Each_transient_has_its_echo_time_from_the_dimension_header(string times)
    {
        var json = NiftiFile.Usual + $$""", "dim_5": "DIM_INDIRECT_0", "dim_5_header": {"EchoTime": {{times}} } """;

        Assert.Equal(
            [30, 80, 130],
            RecordingReader.Open(Save(new NiftiFile(Series(3)) { Json = json })).Readouts.Select(r => r.EchoTimeMs));
    }

    [Fact]
    public void What_is_not_a_proton_fid_of_one_voxel_is_refused_by_name()
    {
        var file = new NiftiFile(Series(4));

        AssertRefused(Save(file with { Shape = [2, 2, 1, Points] }), "MRSI");
        AssertRefused(Save(file with { Shape = [16, 16, 4], DataType = 16 }), "imaging");
        AssertRefused(Save(file with { DataType = 16 }), "complex");
        AssertRefused(Save(file with { Json = NiftiFile.Usual.Replace("1H", "31P") }), "31P");
        AssertRefused(Save(file with { Json = NiftiFile.Usual + """, "dim_5": "DIM_ISIS" """ }), "DIM_ISIS");
    }

    [Fact]
    public void A_claim_or_a_gzip_expansion_over_the_limit_is_refused_before_it_is_read() =>
        AssertRefused(
            Save(new NiftiFile(Brain()) { Shape = [1, 1, 1, 32_768, 64, 10_000], Json = NiftiFile.Usual, Gzip = true }),
            "over the limit");

    [Fact]
    public void A_flipped_bit_in_gzipped_data_is_noticed()
    {
        var bytes = new NiftiFile(Series(4)) { Gzip = true }.ToBytes();
        bytes[^2000] ^= 1;

        AssertRefused(_folder.Write("scan.nii.gz", bytes), "Copy");
    }

    [Fact]
    public void What_we_write_reads_back_with_its_kinds_times_and_gains()
    {
        var recording = Scenario.Named("neonatal").Simulate(1).Recording;

        Assert.Equal(0, NiftiWriter.Write(_folder.File("out.nii.gz"), recording));
        var read = RecordingReader.Open(_folder.File("out.nii.gz"));
        Assert.Equal(recording.Header.Scan, read.Header.Scan);
        Assert.Equal(recording.Readouts.Fingerprints(), read.Readouts.Fingerprints());
    }

    private string Save(NiftiFile file) => _folder.Write("scan.nii", file.ToBytes());
}
