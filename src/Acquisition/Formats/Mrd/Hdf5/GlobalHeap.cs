using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace ThermoMonitor.Acquisition.Formats.Mrd.Hdf5;

/// <summary>Where a variable-length value lies, as a record stores it.</summary>
/// <param name="Count">Its number of elements.</param>
/// <param name="Collection">The file offset of its heap collection.</param>
/// <param name="Index">Its number there.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct HeapReference(uint Count, long Collection, uint Index)
{
    public const int Bytes = 16;
}

/// <summary>
/// Reads variable-length values (HDF5 file format, III.E) straight into the caller's memory. PureHDF would allocate
/// whatever length a damaged file claims, and keep every FID it has read.
/// </summary>
internal sealed class GlobalHeap(Stream file)
{
    private const int HeaderBytes = 16;

    private readonly Dictionary<uint, (long Start, long Bytes)> _objects = [];
    private long _collection = -1;

    public void Read(HeapReference reference, long offset, Span<byte> destination)
    {
        if (reference.Collection != _collection)
        {
            Index(reference.Collection);
        }

        if (!_objects.TryGetValue(reference.Index, out var found) || offset + destination.Length > found.Bytes)
        {
            throw Hdf5Reader.Damaged();
        }

        ReadAt(found.Start + offset, destination);
    }

    private void Index(long collection)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        ReadAt(collection, header);
        var size = BinaryPrimitives.ReadInt64LittleEndian(header[8..]);
        if (!header.StartsWith("GCOL"u8) || size < 0 || size > file.Length - collection)
        {
            throw Hdf5Reader.Damaged();
        }

        _objects.Clear();
        _collection = collection;
        for (var at = collection + HeaderBytes; at + HeaderBytes <= collection + size;)
        {
            ReadAt(at, header);
            var (index, bytes) =
                (BinaryPrimitives.ReadUInt16LittleEndian(header), BinaryPrimitives.ReadInt64LittleEndian(header[8..]));
            if (index == 0 || bytes < 0 || bytes > size)
            {
                return; // Object 0 is the free space at the end.
            }

            _objects[index] = (at + HeaderBytes, bytes);
            at += HeaderBytes + ((bytes + 7) & ~7);
        }
    }

    private void ReadAt(long position, Span<byte> destination)
    {
        if (position < 0 || position > file.Length - destination.Length)
        {
            throw Hdf5Reader.Damaged();
        }

        file.Position = position;
        file.ReadExactly(destination);
    }
}
