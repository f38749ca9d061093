using nietras.SeparatedValues;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>A column that a table may have, under any of the names that people give it.</summary>
/// <param name="Names">
/// The first is the one that messages use. Case, spaces, punctuation and a bracketed unit do not count.
/// </param>
internal sealed record CsvColumn(params string[] Names)
{
    public string Name => Names[0];

    /// <summary>How well a heading fits: 0 for the first name, and so on; negative for not at all.</summary>
    public int Rank(string heading)
    {
        var whole = Array.FindIndex(Names, name => Fold(name) == Fold(heading));
        return whole >= 0 ? whole : Array.FindIndex(Names, name => Fold(name) == Fold(heading.Split('(', '[')[0]));
    }

    private static string Fold(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}

/// <summary>
/// A table as people type it or spreadsheets save it: any encoding, separator and decimal mark, titles and gaps.
/// </summary>
internal sealed class CsvTable
{
    private const int LinesSearchedForHeader = 50;

    // A row of units under the header may say only what the columns mean anyway: "dB" would change the numbers.
    private static readonly HashSet<string> Units = new(
        "|-|0.1 dB|V|ms|°C|C|a.u.|au".Split('|').SelectMany(unit => new[] { unit, $"({unit})", $"[{unit}]" }),
        StringComparer.OrdinalIgnoreCase);

    private readonly string _path;
    private readonly string[] _headings;

    // What holds for a whole column is worked out once, and not for each of its cells.
    private readonly Dictionary<CsvColumn, int?> _places = [];
    private readonly Dictionary<(CsvColumn, char), MarkMeaning> _marks = [];

    private CsvTable(string path, string[] headings, IReadOnlyList<CsvRow> rows) =>
        (_path, _headings, Rows) = (path, headings, rows);

    private enum MarkMeaning
    {
        Decimal,
        Grouping,
        Unclear,
    }

    public IReadOnlyList<CsvRow> Rows { get; }

    /// <summary>Reads the table whose header is the first line that has every required column.</summary>
    public static CsvTable Read(string path, params CsvColumn[] required)
    {
        var lines = TextDecoding.ReadFile(path).TrimEnd('\u001A', '\0').ReplaceLineEndings("\n").Split('\n');
        for (var line = 0; line < Math.Min(lines.Length, LinesSearchedForHeader); line++)
        {
            foreach (var separator in ",;\t|")
            {
                if (lines[line].Contains(separator, StringComparison.Ordinal)
                    && Split(lines[line].TrimStart('#'), separator, line).FirstOrDefault() is { Cells: var headings }
                    && required.All(column => headings.Any(heading => column.Rank(heading) >= 0)))
                {
                    var rows = Split(string.Join('\n', lines[(line + 1)..]), separator, line + 1)
                        .Where(row => row.Cells.Any(cell => cell.Length > 0) && !row.Cells[0].StartsWith('#')
                            && row.Cells is not ["```"])
                        .Where(row => !row.Cells.SequenceEqual(headings))
                        .SkipWhile(row => row.Cells.All(Units.Contains));
                    return new CsvTable(path, headings, [.. rows]).RefuseSpilledCells();
                }
            }
        }

        var wanted = string.Join(" and ", required.Select(column => $"'{string.Join("' or '", column.Names.Take(2))}'"));
        throw FileErrors.In(
            path, $"No line names the columns {wanted}. Start the table with a header line that does, and save it as CSV.");
    }

    /// <summary>The column's heading as the file has it, or null if there is no such column.</summary>
    public string? Heading(CsvColumn column) => IndexOf(column) is { } index ? _headings[index] : null;

    /// <summary>The cell, or null if it is empty or the table has no such column.</summary>
    public string? Text(CsvRow row, CsvColumn column) =>
        IndexOf(column) is { } index && index < row.Cells.Length && row.Cells[index].Length > 0 ? row.Cells[index] : null;

    /// <summary>The cell's number, which may be followed by the column's unit.</summary>
    public double Number(CsvRow row, CsvColumn column, params string[] units)
    {
        var text = Text(row, column) ?? throw Error(row, $"'{Heading(column)}' is empty. Fill it in, or remove the line.");
        if (units.FirstOrDefault(unit => text.EndsWith(unit, StringComparison.OrdinalIgnoreCase)) is { } suffix)
        {
            text = text[..^suffix.Length];
        }

        return TypedNumber.Parse(WithoutGrouping(text, row, column))
            ?? throw Error(
                row, $"'{text}' under '{Heading(column)}' is not a number. Type digits with a decimal point or comma.");
    }

    public InputException Error(CsvRow row, string causeAndRemedy) => FileErrors.In(_path, $"Line {row.Line}: {causeAndRemedy}");

    // "1,234" is a thousand and more or little over one; the rest of its column must say which.
    private string WithoutGrouping(string text, CsvRow row, CsvColumn column)
    {
        var mark = MayGroup(text, ',') ? ',' : '.';
        if (!MayGroup(text, mark))
        {
            return text;
        }

        if (!_marks.TryGetValue((column, mark), out var meaning))
        {
            _marks[(column, mark)] = meaning = MeaningOf(mark, [.. Rows.Select(each => Text(each, column) ?? "")]);
        }

        return meaning switch
        {
            MarkMeaning.Decimal => text,
            MarkMeaning.Grouping => text.Replace($"{mark}", "", StringComparison.Ordinal),
            _ => throw Error(
                row, $"'{text}' could have a thousands separator or a decimal mark. Save the numbers without grouping."),
        };
    }

    private static bool MayGroup(string cell, char mark) =>
        cell.TrimStart('-', '+').Split(mark) is [{ Length: >= 1 and <= 3 } head, { Length: 3 } tail]
        && head[0] != '0' && $"{head}{tail}".All(char.IsAsciiDigit);

    private static MarkMeaning MeaningOf(char mark, List<string> cells)
    {
        var other = mark == ',' ? '.' : ',';
        bool Groups(string cell) =>
            cell.Count(c => c == mark) > 1 || (cell.LastIndexOf(other) > cell.LastIndexOf(mark) && !MayGroup(cell, other));
        bool Divides(string cell) => cell.LastIndexOf(mark) > cell.LastIndexOf(other) && !MayGroup(cell, mark) && !Groups(cell);

        if (cells.Any(Divides))
        {
            return MarkMeaning.Decimal;
        }

        if (cells.Any(Groups))
        {
            return MarkMeaning.Grouping;
        }

        // Beside whole numbers of three digits, it is far more likely to be grouped than a hundred times smaller.
        return cells.Any(cell => cell.Length == 3 && cell.All(char.IsAsciiDigit)) ? MarkMeaning.Unclear : MarkMeaning.Decimal;
    }

    private int? IndexOf(CsvColumn column) => _places.TryGetValue(column, out var index) ? index : _places[column] = Find(column);

    private int? Find(CsvColumn column)
    {
        var matches = _headings.Index().Select(pair => (pair.Index, Rank: column.Rank(pair.Item))).Where(match => match.Rank >= 0)
            .OrderBy(match => match.Rank).Take(2).ToList();
        return matches switch
        {
            [] => null,
            [var first, var second] when first.Rank == second.Rank =>
                throw FileErrors.In(_path, $"Two columns are named '{_headings[first.Index]}'. Remove or rename one."),
            _ => matches[0].Index,
        };
    }

    // An unquoted decimal comma in a comma-separated file would otherwise lose its fraction unseen.
    private CsvTable RefuseSpilledCells() =>
        Rows.FirstOrDefault(row => row.Cells.Skip(_headings.Length).Any(cell => cell.Length > 0)) is { } spilled
            ? throw Error(
                spilled, "There are more cells than headings. Put quotes round a value that holds a comma, or use semicolons.")
            : this;

    private static List<CsvRow> Split(string text, char separator, int linesBefore)
    {
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        using var reader = options.FromText(text);
        var rows = new List<CsvRow>();
        foreach (var row in reader)
        {
            var cells = new string[row.ColCount];
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = row[column].ToString().Trim().Trim('\u200B', '\uFEFF');
            }

            rows.Add(new CsvRow(linesBefore + row.LineNumberFrom, cells));
        }

        return rows;
    }
}

/// <summary>One row of a <see cref="CsvTable"/>.</summary>
/// <param name="Line">Its line in the file, from 1.</param>
/// <param name="Cells">Its cells, trimmed.</param>
internal sealed record CsvRow(int Line, string[] Cells);
