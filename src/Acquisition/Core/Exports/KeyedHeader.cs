using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Core.Exports;

/// <summary>The "key: value" lines of RDA and SPAR, in any encoding, line ending, letter case and locale.</summary>
internal sealed class KeyedHeader
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public KeyedHeader(ReadOnlySpan<byte> bytes)
    {
        foreach (var line in TextDecoding.Decode(bytes).Split('\r', '\n'))
        {
            if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [[not '!', ..] key, var value]
                && value.Trim('"').Length > 0)
            {
                _values.TryAdd(key.Replace(" ", "", StringComparison.Ordinal), value.Trim('"').Trim());
            }
        }
    }

    /// <summary>The value of the first key that has one.</summary>
    public string? Text(params string[] keys) => keys.Select(_values.GetValueOrDefault).FirstOrDefault(text => text is not null);

    public double? Number(params string[] keys) =>
        keys.Select(key => TypedNumber.Parse(_values.GetValueOrDefault(key))).FirstOrDefault(number => number is not null);

    public double Required(params string[] keys) => Number(keys)
        ?? throw new InputException($"The header gives no number for '{keys[0]}'. Export the scan again with its header whole.");
}
