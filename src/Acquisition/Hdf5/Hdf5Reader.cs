using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using ThermoMonitor.Acquisition.Mrd;
using ThermoMonitor.Acquisition.Recordings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Hdf5;

/// <summary>ISMRMRD in HDF5: a group with the XML header in "xml" and the acquisitions in "data", read as they are enumerated.</summary>
internal sealed class Hdf5Reader
{
    private const int RecordsPerRead = 256;

    private readonly GuardedStream _stream;
    private readonly IH5Group _group;
    private readonly GlobalHeap _heap;

    private Hdf5Reader(GuardedStream stream)
    {
        (_stream, _heap) = (stream, new GlobalHeap(stream));
        _group = Guarded(() => H5File.Open(stream, leaveOpen: true).Children().OfType<IH5Group>()
            .OrderBy(group => group.Name != "dataset").FirstOrDefault(group => group.LinkExists("xml")))
            ?? throw new InputException("This HDF5 file is not ISMRMRD: no group has an 'xml' header. Convert the scan to MRD.");
    }

    public static Recording Open(string path, NoteList notes)
    {
        using var stream = new GuardedStream(path);
        var reader = new Hdf5Reader(stream);
        var header = reader.ReadHeader();
        return new Recording(header.Session, Readouts(path, header, notes)) { Notes = notes };
    }

    private static IEnumerable<Readout> Readouts(string path, MrdHeader header, NoteList notes)
    {
        using var stream = new GuardedStream(path);
        var reader = new Hdf5Reader(stream);
        var decoder = new AcquisitionDecoder(header);
        foreach (var (acquisition, samples) in reader.Records())
        {
            if (decoder.Begin(acquisition) is { } readout)
            {
                reader.Fill(readout, acquisition, samples);
                yield return readout;
            }
        }

        if (decoder.HasAssumedTimes)
        {
            notes.Add(MrdFile.AssumedTimesNote);
        }
    }

    private MrdHeader ReadHeader()
    {
        var (isVariable, raw) = Guarded(() =>
        {
            var xml = _group.Dataset("xml");
            InputLimits.CheckSize("An MRD header", (long)xml.Type.Size * (long)xml.Space.Dimensions.FirstOrDefault(1UL), InputLimits.HeaderBytes);
            return (xml.Type.Class == H5DataTypeClass.VariableLength, xml.Read<byte[]>());
        });
        if (!isVariable)
        {
            return MrdHeader.Parse(raw);
        }

        var reference = raw.Length >= HeapReference.Bytes ? MemoryMarshal.Read<HeapReference>(raw) : throw Damaged();
        InputLimits.CheckSize("An MRD header", reference.Count, InputLimits.HeaderBytes);
        var text = new byte[reference.Count];
        _heap.Read(reference, 0, text);
        return MrdHeader.Parse(text);
    }

    private IEnumerable<(AcquisitionHeader Header, HeapReference Samples)> Records()
    {
        if (!Guarded(() => _group.LinkExists("data")))
        {
            throw Unsupported.Imaging();
        }

        var (dataset, count, size, headAt, dataAt) = Guarded(() =>
        {
            var data = _group.Dataset("data");
            var members = data.Type.Compound.Members.ToDictionary(member => member.Name);
            var (head, samples) = (members["head"], members["data"]);
            var fits = head.Type.Size == AcquisitionHeader.Bytes && samples.Type.Size == HeapReference.Bytes && data.Type.Size <= 1024
                && head.Offset + head.Type.Size <= data.Type.Size && samples.Offset + samples.Type.Size <= data.Type.Size
                && head.Offset >= 0 && samples.Offset >= 0 && data.Space.Dimensions.Single() <= (ulong)_stream.Length;
            return fits ? (data, data.Space.Dimensions[0], data.Type.Size, head.Offset, samples.Offset) : throw Damaged();
        });
        for (ulong first = 0; first < count; first += RecordsPerRead)
        {
            var records = Math.Min(RecordsPerRead, count - first);
            var raw = Guarded(() => dataset.Read<byte[]>(new HyperslabSelection(first, records)));
            for (var at = 0; at + size <= raw.Length; at += size)
            {
                yield return (
                    MemoryMarshal.Read<AcquisitionHeader>(raw.AsSpan(at + headAt)), MemoryMarshal.Read<HeapReference>(raw.AsSpan(at + dataAt)));
            }
        }
    }

    private void Fill(Readout readout, in AcquisitionHeader acquisition, HeapReference samples)
    {
        if (samples.Count != 2L * acquisition.Samples * acquisition.ActiveChannels)
        {
            throw Damaged();
        }

        for (var coil = 0; coil < readout.Coils; coil++)
        {
            var bytes = MemoryMarshal.AsBytes(readout.Coil(coil));
            _heap.Read(samples, 2L * sizeof(float) * ((coil * acquisition.Samples) + acquisition.DiscardPre), bytes);
            Conjugation.Copy(bytes, bytes);
        }
    }

    // PureHDF trusts the file, and meets damage with whatever exception comes first.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            _stream.RenewBudget();
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw Damaged(error);
        }
    }

    internal static InputException Damaged(Exception? cause = null) =>
        new("The HDF5 file is truncated or damaged, or is not laid out as ISMRMRD. Copy or convert it again.", cause);
}
