using System.Buffers.Binary;
using System.Text;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Formats.Dicom;

/// <summary>The private header of Siemens DICOM up to VE: named lists of text, in the CSA1 or CSA2 ("SV10") layout.</summary>
internal sealed class CsaHeader
{
    private const int TagBytes = 84;
    private const int ItemHeaderBytes = 16;
    private const int LongestValueKept = 256;

    private readonly Dictionary<string, List<string>> _values = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Keeps what can be read, since anonymisers damage these headers; the caller misses what it needs.</summary>
    public CsaHeader(IEnumerable<ReadOnlyMemory<byte>> blocks)
    {
        foreach (var block in blocks)
        {
            Add(block.Span);
        }
    }

    public string? Text(string name, int index = 0) => _values.GetValueOrDefault(name)?.ElementAtOrDefault(index);

    public double? Number(string name, int index = 0) => TypedNumber.Parse(Text(name, index));

    private void Add(ReadOnlySpan<byte> bytes)
    {
        var isCsa2 = bytes.StartsWith("SV10"u8);
        var at = isCsa2 ? 16 : 8;
        int? firstTagItems = null;
        for (var tags = bytes.Length < at ? 0 : Int32At(bytes, at - 8); tags > 0 && at + TagBytes <= bytes.Length; tags--)
        {
            var name = Terminated(bytes.Slice(at, 64));
            var items = Int32At(bytes, at + 76);
            firstTagItems ??= items;
            at += TagBytes;
            var values = new List<string>();
            for (; items > 0 && at + ItemHeaderBytes <= bytes.Length; items--)
            {
                var length = isCsa2 ? Int32At(bytes, at + 4) : Int32At(bytes, at) - firstTagItems.Value;
                at += ItemHeaderBytes;
                if (length < 0 || length > bytes.Length - at)
                {
                    if (isCsa2)
                    {
                        return;
                    }

                    break; // CSA1 ends a list with an item of impossible length.
                }

                if (length <= LongestValueKept && Terminated(bytes.Slice(at, length)) is { Length: > 0 } value)
                {
                    values.Add(value);
                }

                at += (length + 3) & ~3;
            }

            if (values.Count > 0)
            {
                _values.TryAdd(name, values);
            }
        }
    }

    private static int Int32At(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadInt32LittleEndian(bytes[offset..]);

    private static string Terminated(ReadOnlySpan<byte> bytes) =>
        Encoding.Latin1.GetString(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes).Trim();
}
