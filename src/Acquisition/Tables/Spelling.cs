namespace ThermoMonitor.Acquisition.Tables;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    public static string? Nearest(string typed, IEnumerable<string> known) =>
        known.MinBy(name => Distance(typed[..Math.Min(typed.Length, 100)].ToUpperInvariant(), name.ToUpperInvariant()));

    // Levenshtein's, one row at a time.
    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var character in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= to.Length; j++)
            {
                var replaced = diagonal + (character == to[j - 1] ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
