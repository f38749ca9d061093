using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace ThermoMonitor.Acquisition.Formats.Mrd.Hdf5;

/// <summary>
/// A file that stops its reader from following a damaged tree round in circles, whether by loop or by recursion.
/// </summary>
internal sealed class GuardedStream : Stream
{
    private const long ReadsPerOperation = 2_000_000;

    private readonly FileStream _file;
    private long _readsLeft = ReadsPerOperation;

    public GuardedStream(string path)
    {
        _file = File.OpenRead(path);
        Length = _file.Length;
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get => _file.Position; set => _file.Position = value; }

    /// <summary>While set, a read is cancelled and leaves <see cref="Position"/> where it would have begun.</summary>
    public bool BreakOnRead { get; set; }

    public void RenewBudget() => _readsLeft = ReadsPerOperation + (Length / 8);

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var count = BreakOnRead ? throw new OperationCanceledException() : _file.Read(buffer);
        var isDamaged = --_readsLeft < 0 || (count == 0 && !buffer.IsEmpty)
            || (buffer.SequenceEqual("HEAP"u8) && HeapIsTooLarge());
        return isDamaged ? throw Hdf5Reader.Damaged() : count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => _file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _file.Dispose();
        }

        base.Dispose(disposing);
    }

    // PureHDF allocates a local heap's claimed size, which comes four bytes after its signature.
    private bool HeapIsTooLarge()
    {
        Span<byte> size = stackalloc byte[sizeof(ulong)];
        RandomAccess.Read(_file.SafeFileHandle, size, Position + 4);
        return BinaryPrimitives.ReadUInt64LittleEndian(size) > (ulong)Length;
    }
}
