using Fastenshtein;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    public static string? Nearest(string typed, IEnumerable<string> known) =>
        known.MinBy(
            name => Levenshtein.Distance(typed[..Math.Min(typed.Length, 100)].ToUpperInvariant(), name.ToUpperInvariant()));
}
