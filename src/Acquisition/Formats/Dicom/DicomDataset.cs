using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Formats.Dicom;

/// <summary>
/// The attributes of a DICOM file (PS3.5, PS3.10), in explicit or implicit VR and either byte order. Sequences are
/// flattened: vendors disagree over where an attribute sits, and in spectroscopy it means the same wherever it does.
/// </summary>
internal sealed class DicomDataset
{
    public const int PreambleBytes = 128;

    private const uint Item = 0xFFFE_E000;
    private const uint ItemEnd = 0xFFFE_E00D;
    private const uint SequenceEnd = 0xFFFE_E0DD;
    private const uint UndefinedLength = uint.MaxValue;
    private const int MaxDepth = 32;
    private const int MaxElements = 2_000_000;

    private readonly ReadOnlyMemory<byte> _file;
    private readonly Dictionary<uint, List<Element>> _elements = [];
    private readonly bool _isBigEndian;
    private readonly Encoding? _encoding;
    private int _at;
    private int _count;

    public DicomDataset(ReadOnlyMemory<byte> file)
    {
        _file = file;
        _at = HasPreamble(file.Span) ? PreambleBytes + 4 : 0;
        while (file.Span[_at..].StartsWith((ReadOnlySpan<byte>)[2, 0]))
        {
            ReadElement(new Scope(0, LooksExplicit(), Keep: true));
        }

        var syntax = Text(Tag.TransferSyntax);
        if (syntax == "1.2.840.10008.1.2.1.99")
        {
            throw new InputException("The DICOM file is deflated. Store it uncompressed, as with 'dcmconv +te IN OUT'.");
        }

        // Whether VRs are explicit is told from the data, as tools that convert a file forget to change its syntax.
        _isBigEndian = syntax == "1.2.840.10008.1.2.2";
        var scope = new Scope(0, LooksExplicit(), Keep: true);
        while (_at < file.Length && file.Span[_at..].ContainsAnyExcept((byte)0) && !HasPixels)
        {
            ReadElement(scope);
        }

        _encoding = CharacterSets.Named(Text(Tag.CharacterSet));
    }

    /// <summary>True for an image; its pixels are not read.</summary>
    public bool HasPixels { get; private set; }

    public static bool HasPreamble(ReadOnlySpan<byte> file) =>
        file.Length > PreambleBytes && file[PreambleBytes..].StartsWith("DICM"u8);

    /// <summary>The first of the attributes that has a value.</summary>
    public string? Text(params Tag[] tags) => tags.SelectMany(Texts).FirstOrDefault();

    public double? Number(params Tag[] tags) =>
        tags.SelectMany(Numbers).Where(values => values.Length > 0).Select(values => (double?)values[0]).FirstOrDefault();

    /// <summary>Every occurrence, as one for each frame or slab.</summary>
    public IEnumerable<string> Texts(Tag tag) => Find(tag)
        .Select(
            element => CharacterSets.Decode(element.Value.Span[..Math.Min(element.Value.Length, 256)], _encoding).Trim(' ', '\0'))
        .Where(text => text.Length > 0);

    /// <inheritdoc cref="Texts"/>
    public IEnumerable<double[]> Numbers(Tag tag) =>
        Find(tag).Select(element => ToNumbers(element.Value.Span, element.Vr is null or "UN" or "OB" ? tag.Vr : element.Vr));

    /// <summary>The little-endian bytes of an attribute of 32-bit floats; empty if it is absent.</summary>
    public ReadOnlyMemory<byte> Floats(Tag tag) => Find(tag).FirstOrDefault() switch
    {
        null => default,
        { Vr: "OF" or "FL" } element when _isBigEndian =>
            element.Value.ToArray().Chunk(4).SelectMany(Enumerable.Reverse).ToArray(),
        var element => element.Value,
    };

    /// <summary>
    /// A private attribute in its creator's block. Anonymisers remove creators, so without one it is taken from every block.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<byte>> Private(Tag tag) =>
        (Blocks(tag).ToList() is { Count: > 0 } own ? own : AllBlocks).SelectMany(block => Find(InBlock(tag, block)))
            .Select(found => found.Value);

    private static IEnumerable<int> AllBlocks => Enumerable.Range(0x10, 0xF0);

    private static uint InBlock(Tag tag, int block) => (tag.Id & 0xFFFF_00FF) | ((uint)block << 8);

    // PS3.5 7.8.1: element (gggg,00xx) names the creator of the block (gggg,xx00) to (gggg,xxFF).
    private IEnumerable<int> Blocks(Tag tag) => AllBlocks.Where(block =>
        (tag.Id & 0xFFFF_0000) + (uint)block is var id && _elements.ContainsKey(id)
        && string.Equals(Text(new Tag(id, "LO")), tag.Creator, StringComparison.OrdinalIgnoreCase));

    private IEnumerable<Element> Find(Tag tag) =>
        Find(tag.Creator is null ? tag.Id : Blocks(tag).Select(block => InBlock(tag, block)).FirstOrDefault(tag.Id));

    // The outermost level that has the attribute speaks for the file.
    private IEnumerable<Element> Find(uint id) =>
        _elements.TryGetValue(id, out var all) && all.Min(element => element.Depth) is var depth
            ? all.Where(element => element.Depth == depth)
            : [];

    private bool LooksExplicit() =>
        _file.Span[_at..] is [_, _, _, _, >= (byte)'A' and <= (byte)'Z', >= (byte)'A' and <= (byte)'Z', ..];

    /// <returns>False at the delimiter that ends an item or a sequence.</returns>
    private bool ReadElement(Scope scope)
    {
        if (scope.Depth > MaxDepth || ++_count > MaxElements)
        {
            throw new InputException("The DICOM file is damaged: its attributes nest or repeat without end. Export it again.");
        }

        var id = ((uint)UInt16() << 16) | UInt16();
        var vr = scope.IsExplicit && id >> 16 != 0xFFFE ? Encoding.Latin1.GetString(Take(2).Span) : null;
        var hasLongLength =
            vr is "OB" or "OD" or "OF" or "OL" or "OV" or "OW" or "SQ" or "SV" or "UC" or "UN" or "UR" or "UT" or "UV";
        Take(hasLongLength ? 2u : 0);
        var length = vr is null || hasLongLength ? UInt32() : UInt16();
        if (id is ItemEnd or SequenceEnd)
        {
            return false;
        }

        if (id == Tag.PixelData.Id && scope.Depth == 0)
        {
            HasPixels = true;
        }
        else if (id == Item || vr == "SQ" || length == UndefinedLength || (vr is null or "UN" && length >= 8 && StartsItem()))
        {
            ReadNested(
                length, new Scope(scope.Depth + 1, scope.IsExplicit && vr != "UN", scope.Keep && !IsAboutOtherObjects(id)));
        }
        else if (Take(length) is { IsEmpty: false } value && scope.Keep)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_elements, id, out _) ??= [])
                .Add(new Element(vr, value, scope.Depth));
        }

        return true;
    }

    private void ReadNested(uint length, Scope scope)
    {
        if (length != UndefinedLength && !scope.Keep)
        {
            Take(length);
            return;
        }

        var end = length == UndefinedLength ? long.MaxValue : (long)_at + length;
        for (var more = true; more && _at < end;)
        {
            more = ReadElement(scope) || length != UndefinedLength;
        }
    }

    // References to other series, saturation slabs, an icon, and the values that an anonymiser replaced.
    private static bool IsAboutOtherObjects(uint id) => id >> 16 is 0x0008 or 0x0040 or 0x0088 or 0x0400 || id == 0x0018_9107;

    private bool StartsItem() => _file.Span[_at..] is [0xFE, 0xFF, 0x00, 0xE0, ..];

    private ReadOnlyMemory<byte> Take(uint count)
    {
        if (count > _file.Length - _at)
        {
            throw WholeFile.Truncated($"a DICOM attribute at byte {_at} runs past its end, or is damaged");
        }

        _at += (int)count;
        return _file.Slice(_at - (int)count, (int)count);
    }

    private ushort UInt16() => (ushort)Unsigned(Take(2).Span);

    private uint UInt32() => (uint)Unsigned(Take(4).Span);

    private ulong Unsigned(ReadOnlySpan<byte> bytes)
    {
        Span<byte> wide = stackalloc byte[sizeof(ulong)];
        bytes.CopyTo(_isBigEndian ? wide[^bytes.Length..] : wide);
        return _isBigEndian ? BinaryPrimitives.ReadUInt64BigEndian(wide) : BinaryPrimitives.ReadUInt64LittleEndian(wide);
    }

    private double[] ToNumbers(ReadOnlySpan<byte> bytes, string vr)
    {
        bytes = bytes[..Math.Min(bytes.Length, 256)];
        var size = vr switch { "US" or "SS" => 2, "UL" or "SL" or "FL" => 4, "FD" => 8, _ => 0 };
        if (size == 0)
        {
            return [.. Encoding.Latin1.GetString(bytes).TrimEnd('\0').Split('\\').Select(TypedNumber.Parse).OfType<double>()];
        }

        var values = new double[bytes.Length / size];
        for (var i = 0; i < values.Length; i++)
        {
            var bits = Unsigned(bytes.Slice(i * size, size));
            values[i] = vr switch
            {
                "FD" => BitConverter.UInt64BitsToDouble(bits),
                "FL" => BitConverter.UInt32BitsToSingle((uint)bits),
                "SS" => (short)bits,
                "SL" => (int)bits,
                _ => bits,
            };
        }

        return values;
    }

    private sealed record Element(string? Vr, ReadOnlyMemory<byte> Value, int Depth);

    private readonly record struct Scope(int Depth, bool IsExplicit, bool Keep);
}
