using Fastenshtein;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    public static string? Nearest(string typed, IEnumerable<string> known) => known.MinBy(name => Distance(typed, name));

    /// <summary>The name that it begins, or else the nearest if at most half is changed; null if it resembles none.</summary>
    public static string? Likely(string typed, IEnumerable<string> known)
    {
        var letters = typed.TrimStart('-');
        return known.OrderBy(name => Distance(letters, name.TrimStart('-'))).FirstOrDefault(name =>
            name.TrimStart('-') is var meant
            && (meant.StartsWith(letters, StringComparison.OrdinalIgnoreCase) || 2 * Distance(letters, meant) <= meant.Length));
    }

    private static int Distance(string typed, string name) =>
        Levenshtein.Distance(typed[..Math.Min(typed.Length, 100)].ToUpperInvariant(), name.ToUpperInvariant());
}
