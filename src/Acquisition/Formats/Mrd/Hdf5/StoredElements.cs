using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using ThermoMonitor.Acquisition.Core;

namespace ThermoMonitor.Acquisition.Formats.Mrd.Hdf5;

/// <summary>
/// The bytes of a dataset's elements as they are stored, for <see cref="GlobalHeap"/> to follow. PureHDF finds and unpacks
/// them but has no call that stops short of decoding, so a read is begun and broken off once it reaches the bytes.
/// </summary>
internal sealed class StoredElements(NativeDataset dataset, GuardedStream file) : IReadingChunkCache
{
    private const int MostAtOnce = 256;

    private Memory<byte> _chunk;

    public ulong Count { get; } =
        dataset.Space.Dimensions switch { [] => 1, [var length] => length, _ => throw Hdf5Reader.Damaged() };

    /// <summary>One element or more, from this one on.</summary>
    /// <typeparam name="T">A type that PureHDF could decode an element to.</typeparam>
    public ReadOnlyMemory<byte> From<T>(ulong first)
    {
        var (size, isChunked) = (dataset.Type.Size, dataset.Layout.Class == H5DataLayoutClass.Chunked);
        if (!isChunked && dataset.Layout.Class != H5DataLayoutClass.Contiguous)
        {
            throw new InputException("The HDF5 file has compact or virtual storage. Rewrite it with 'h5repack -l CONTI IN OUT'.");
        }

        var perChunk = isChunked ? dataset.Layout.Chunks[0] : MostAtOnce;
        InputLimits.CheckSize("An HDF5 chunk", long.CreateSaturating((double)perChunk * size), InputLimits.TableBytes);
        try
        {
            file.BreakOnRead = !isChunked;
            dataset.Read<T[]>(
                new H5DatasetAccess(ChunkCache: this), dataset.Space.Rank == 0 ? null : new HyperslabSelection(first, 1));
            throw Hdf5Reader.Damaged();
        }
        catch (OperationCanceledException)
        {
            file.BreakOnRead = false;
        }

        var skipped = isChunked ? first % perChunk : 0;
        var bytes = (int)Math.Min(perChunk - skipped, Count - first) * size;
        if (isChunked)
        {
            return _chunk.Slice((int)skipped * size, bytes);
        }

        var stored = new byte[bytes];
        file.ReadExactly(stored);
        return stored;
    }

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
    {
        _chunk = chunkReader();
        throw new OperationCanceledException();
    }
}
