using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.VOL.Native;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Formats.Mrd.Hdf5;

/// <summary>
/// ISMRMRD in HDF5: a group with the XML header in "xml" and the acquisitions in "data", read as they are enumerated.
/// </summary>
internal sealed class Hdf5Reader
{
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
        MrdHeader.RefuseAdjustment(header.Session);
        return new Recording(header.Session, Readouts(path, header, notes)) { NoteList = notes };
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

        if (decoder.TimesNote is { } note)
        {
            notes.Add(note);
        }
    }

    private MrdHeader ReadHeader() => MrdHeader.Parse(Guarded(() =>
    {
        var xml = (NativeDataset)_group.Dataset("xml");
        var stored = new StoredElements(xml, _stream).From<string>(0);
        if (xml.Type.Class != H5DataTypeClass.VariableLength)
        {
            return stored;
        }

        var reference = MemoryMarshal.Read<HeapReference>(stored.Span);
        InputLimits.CheckSize("An MRD header", reference.Count, InputLimits.HeaderBytes);
        var text = new byte[reference.Count];
        _heap.Read(reference, 0, text);
        return text;
    }).Span);

    private IEnumerable<(AcquisitionHeader Header, HeapReference Samples)> Records()
    {
        // A file with a header and no acquisitions holds reconstructed images.
        var data = Guarded(() => _group.LinkExists("data") ? (NativeDataset)_group.Dataset("data") : throw Unsupported.Imaging());
        var (elements, size, headAt, samplesAt) = Guarded(() =>
        {
            var members = data.Type.Compound.Members.ToDictionary(member => member.Name);
            var (head, samples) = (members["head"], members["data"]);
            return (head.Type.Size, samples.Type.Size) == (AcquisitionHeader.Bytes, HeapReference.Bytes)
                ? (new StoredElements(data, _stream), data.Type.Size, head.Offset, samples.Offset)
                : throw Damaged();
        });
        ReadOnlyMemory<byte> stored = default;
        for (ulong index = 0; index < elements.Count; index++, stored = stored[size..])
        {
            yield return Guarded(() =>
            {
                stored = stored.IsEmpty ? elements.From<Dictionary<string, object?>>(index) : stored;
                var record = stored.Span[..size];
                return (MemoryMarshal.Read<AcquisitionHeader>(record[headAt..]),
                    MemoryMarshal.Read<HeapReference>(record[samplesAt..]));
            });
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
