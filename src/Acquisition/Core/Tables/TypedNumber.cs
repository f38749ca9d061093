using System.Globalization;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>Numbers as people and consoles in any locale write them.</summary>
internal static class TypedNumber
{
    /// <summary>
    /// Takes a decimal point or comma. Spaces and apostrophes group digits, as does a mark that comes twice or before the
    /// other mark. Null if the text is not a finite number.
    /// </summary>
    public static double? Parse(string? text)
    {
        var plain = string.Concat((text ?? "").Trim().Where(c => c is not ('\'' or '’' or '\u00A0' or '\u202F' or '\u2009')))
            .Replace('−', '-');
        var last = plain.AsSpan().LastIndexOfAny('.', ',');
        var decimalAt = last >= 0 && plain.IndexOf(plain[last], StringComparison.Ordinal) == last ? last : plain.Length;
        var groups = plain[..decimalAt].Split('.', ',', ' ');
        if (groups.Skip(1).Any(group => group.Length != 3))
        {
            return null;
        }

        var invariant = decimalAt < plain.Length ? $"{string.Concat(groups)}.{plain[(decimalAt + 1)..]}" : string.Concat(groups);
        return double.TryParse(invariant, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
            ? value
            : null;
    }
}
