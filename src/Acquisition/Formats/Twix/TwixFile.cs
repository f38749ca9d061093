using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Formats.Twix;

/// <summary>The container: measurements, each a protocol in text followed by scans. Only what is asked for is read.</summary>
internal sealed class TwixFile : IDisposable
{
    public const int MostMeasurements = 64;

    private const int TableEntryBytes = 152;
    private const int MostBuffers = 64;
    private const int LongestBufferName = 32;

    private readonly SafeFileHandle _file;
    private readonly long _length;
    private readonly ScanLayout _layout;

    public TwixFile(string path)
    {
        _file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        try
        {
            _length = RandomAccess.GetLength(_file);
            _layout = UInt32(0) == 0 ? ScanLayout.Vd : ScanLayout.Vb;
            Measurements = _layout == ScanLayout.Vb
                ? [0]
                : [.. Enumerable.Range(0, (int)Math.Clamp(UInt32(4), 1, MostMeasurements))
                    .Select(
                        index => BinaryPrimitives.ReadInt64LittleEndian(Bytes(16 + (index * TableEntryBytes), sizeof(long))))];
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>Where each begins. The scan itself is the last; those before it are what it depends on.</summary>
    public IReadOnlyList<long> Measurements { get; }

    public TwixProtocol Protocol(long measurement)
    {
        var buffers = new Dictionary<string, string>();
        var at = measurement + 8;
        for (var left = Math.Min(UInt32(measurement + 4), MostBuffers); left > 0; left--)
        {
            var name = Encoding.ASCII.GetString(Bytes(at, LongestBufferName)).Split('\0')[0];
            var length = UInt32(at + name.Length + 1);
            at += name.Length + 1 + sizeof(uint);
            if (TwixProtocol.Buffers.Contains(name) && !buffers.ContainsKey(name))
            {
                InputLimits.CheckSize("A twix protocol", length, InputLimits.HeaderBytes);
                buffers[name] = TextDecoding.Decode(Bytes(at, (int)length).AsSpan().TrimEnd((byte)0));
            }

            at += length;
        }

        return new TwixProtocol(buffers);
    }

    /// <summary>The whole scans, of which the last is the end mark unless the file was cut short.</summary>
    public IEnumerable<ScanHeader> Scans(long measurement)
    {
        var end = Measurements.Where(next => next > measurement).Append(_length).Min();
        for (var at = measurement + UInt32(measurement); at + _layout.HeaderBytes <= end;)
        {
            var scan = new ScanHeader(Bytes(at, _layout.HeaderBytes), at, _layout);
            if (scan.Has(ScanFlags.End))
            {
                yield return scan;
                yield break;
            }

            // Zeros are space that was reserved and never written.
            if (scan.End > end || scan.End < at + _layout.HeaderBytes || (scan.Channels == 0 && !scan.Has(ScanFlags.SyncData)))
            {
                yield break;
            }

            yield return scan;
            at = scan.End;
        }
    }

    /// <summary>Fills the readout, in our sense, from this sample of each channel on.</summary>
    public void Fill(Readout readout, ScanHeader scan, int firstSample)
    {
        for (var channel = 0; channel < readout.Coils; channel++)
        {
            var bytes = MemoryMarshal.AsBytes(readout.Coil(channel));
            Read(scan.PlaceOf(channel, firstSample), bytes);
            Conjugation.Copy(bytes, bytes);
        }
    }

    public void Dispose() => _file.Dispose();

    private uint UInt32(long at) => BinaryPrimitives.ReadUInt32LittleEndian(Bytes(at, sizeof(uint)));

    private byte[] Bytes(long at, int count)
    {
        var bytes = new byte[count];
        Read(at, bytes);
        return bytes;
    }

    private void Read(long at, Span<byte> bytes)
    {
        if (at < 0 || at > _length - bytes.Length || RandomAccess.Read(_file, bytes, at) < bytes.Length)
        {
            throw WholeFile.Truncated("its twix header points past its end");
        }
    }
}
