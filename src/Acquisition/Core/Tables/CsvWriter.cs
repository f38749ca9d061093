using System.Buffers;
using System.Globalization;
using System.Text;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>Writes RFC 4180 rows in which no text can become a formula when a spreadsheet opens them.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    /// <summary>Numbers go out in full and whatever the locale; null and NaN make an empty cell.</summary>
    public void WriteRow(params IEnumerable<object?> cells)
    {
        output.Write(string.Join(',', cells.Select(Format)));
        output.Write('\n');
    }

    private static string Format(object? cell) => cell switch
    {
        null => "",
        double number when !double.IsFinite(number) => "",
        bool flag => flag ? "true" : "false",
        double or float or int or long => Convert.ToString(cell, CultureInfo.InvariantCulture)!,
        _ => Quote(Convert.ToString(cell, CultureInfo.InvariantCulture) ?? ""),
    };

    private static string Quote(string text)
    {
        // Where the list separator is a semicolon or tab, a spreadsheet starts a new cell after one, quoted or not.
        var safe = new StringBuilder(text.Length + 1);
        var atCellStart = true;
        foreach (var character in text)
        {
            if ((atCellStart && character is '=' or '+' or '-' or '@') || (safe.Length == 0 && character is '\t' or '\r'))
            {
                safe.Append('\'');
            }

            safe.Append(character == '"' ? "\"\"" : character);
            atCellStart = character is ';' or '\t' or '\r' or '\n'
                || (atCellStart && (char.IsWhiteSpace(character) || character == '"'));
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe}\"" : safe.ToString();
    }
}
