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
            output.WriteLine($"  - {Printable(item)}");
        }
    }

    public static void WriteWarnings(this TextWriter output, IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            output.WriteLine($"Warning: {Printable(warning)}");
        }
    }

    /// <summary>Blanks control characters, since file names and header text may hold terminal escapes.</summary>
    public static string Printable(string text) => string.Concat(text.Select(each => char.IsControl(each) ? ' ' : each));
}
