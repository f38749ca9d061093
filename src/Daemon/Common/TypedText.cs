using System.Globalization;
using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Common;

/// <summary>What people type in the control room: one line of bounded length.</summary>
internal static class TypedText
{
    public const int MarkLength = 200, LabelLength = 80, ProbeNameLength = 40;

    /// <exception cref="InputException">It is empty or too long.</exception>
    public static string Require(string? text, string field, int mostCharacters) => OneLine(text ?? "") switch
    {
        "" => throw new InputException($"'{field}' is missing or empty. Give some text."),
        var line when line.Length > mostCharacters =>
            throw new InputException($"'{field}' has {line.Length} characters. Shorten it to {mostCharacters}."),
        var line => line,
    };

    /// <summary>With a space for whatever could break a line, drive a terminal or turn the writing round.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(c => IsHarmless(c) ? c : ' ')).Trim();

    private static bool IsHarmless(char c) => c is not ((>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069'))
        && char.GetUnicodeCategory(c)
            is not (UnicodeCategory.Control or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator);
}
