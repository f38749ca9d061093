using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Mrd.Hdf5;

public sealed class Hdf5Tests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_gives_the_readouts_of_the_same_session_as_a_stream()
    {
        var stream = RecordingReader.Open(Prerequisite.SharedData("simulated/neonatal-interleaved.mrd"));
        var hdf5 = RecordingReader.Open(
            _folder.Write("named.mrd", File.ReadAllBytes(Prerequisite.SharedData("simulated/neonatal-interleaved.h5"))));

        Assert.Equal(stream.Header, hdf5.Header);
        Assert.Equal(stream.Readouts.Fingerprints(), hdf5.Readouts.Fingerprints());
    }

    [Fact]
    public void An_imaging_scan_is_refused_by_name() =>
        AssertRefused(Prerequisite.SharedData("simulated/imaging-not-spectroscopy.h5"), "This is imaging data");

    [Fact]
    public void Other_HDF5_is_refused_by_name()
    {
        new PureHDF.H5File { ["numbers"] = Enumerable.Range(0, 3).ToArray() }.Write(_folder.File("other.h5"));

        AssertRefused(_folder.File("other.h5"), "not ISMRMRD");
    }
}
