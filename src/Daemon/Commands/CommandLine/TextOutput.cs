namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>What commands print for a person at a terminal.</summary>
internal static class TextOutput
{
    /// <summary>Writes a heading and its items, or nothing if there are none.</summary>
    public static void WriteList(this TextWriter output, string heading, IReadOnlyList<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        output.WriteLine();
        output.WriteLine($"  {heading}");
        foreach (var item in items)
        {
            // File names and header text may hold terminal escapes.
            output.WriteLine($"  - {string.Concat(item.Select(character => char.IsControl(character) ? ' ' : character))}");
        }
    }
}
