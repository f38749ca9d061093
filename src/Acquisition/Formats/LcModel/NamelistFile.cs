using System.Globalization;
using System.Numerics;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Formats.LcModel;

/// <summary>One Fortran namelist, and the numbers that follow it.</summary>
/// <param name="Name">In capitals, without its $ or &amp;.</param>
/// <param name="Line">Where it begins, from 1.</param>
internal sealed record Namelist(string Name, int Line)
{
    public Dictionary<string, (string Text, int Line)> Values { get; } = new(StringComparer.OrdinalIgnoreCase);

    public List<double> Numbers { get; } = [];

    /// <summary>The last line that belongs to it.</summary>
    public int LastLine { get; set; }

    public string? Text(string key) => Values.TryGetValue(key, out var value) && value.Text.Length > 0 ? value.Text : null;

    public double? Number(string key) => Text(key) is { } text
        ? NamelistFile.Parse(text) ?? throw Error(key, $"{key} is '{NamelistFile.Excerpt(text)}', which is not a number.")
        : null;

    /// <summary>Null also for the zero or -1 by which these files say that a value is unknown.</summary>
    public double? Positive(string key) => Number(key) is > 0 and var number ? number : null;

    public bool IsTrue(string key) => Text(key)?.TrimStart('.') is ['T' or 't', ..];

    public InputException Error(string key, string cause) =>
        NamelistFile.Error(Values.TryGetValue(key, out var value) ? value.Line : Line, cause);

    public Complex[] Pairs(double scale)
    {
        var pairs = new Complex[Numbers.Count / 2];
        for (var n = 0; n < pairs.Length; n++)
        {
            pairs[n] = new(Numbers[2 * n] * scale, Numbers[(2 * n) + 1] * scale);
        }

        return pairs;
    }
}

/// <summary>
/// The text that LCModel's files are made of. Numbers are read by their own shape and not by the format that the header
/// declares, which many writers get wrong; those that fill their field and so run together are parted at the sign.
/// </summary>
internal sealed class NamelistFile
{
    /// <summary>Thirty metabolites of 32,768 points take half of this.</summary>
    public const int MostBytes = 64 << 20;

    private const int MostNamelists = 2000;
    private const int MostKeys = 500;
    private const NumberStyles Decimal =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private readonly List<Namelist> _lists = [];
    private readonly Namelist _preamble = new("", 1);
    private readonly string _text;
    private int _at;
    private int _line = 1;

    private NamelistFile(string text) => _text = text;

    private char Here => _at < _text.Length ? _text[_at] : '\0';

    public static List<Namelist> Read(string path) => Split(TextDecoding.Decode(WholeFile.Read(path, MostBytes)));

    /// <summary>The namelists in order, and last a nameless one of the numbers that were assigned before them.</summary>
    public static List<Namelist> Split(string text)
    {
        var file = new NamelistFile(text);
        while (file.SkipBlanks())
        {
            file.ReadItem();
        }

        return [.. file._lists, file._preamble];
    }

    public static InputException Error(int line, string cause) =>
        new($"Line {line}: {cause} Mend the line, or write the file again.");

    public static string Excerpt(ReadOnlySpan<char> text) =>
        string.Concat(text[..Math.Min(text.Length, 24)].ToString().Select(each => char.IsControl(each) ? '?' : each));

    /// <summary>Fortran also writes exponents with D, and with no letter when they have three digits.</summary>
    public static double? Parse(ReadOnlySpan<char> text)
    {
        if (!double.TryParse(text, Decimal, CultureInfo.InvariantCulture, out var number))
        {
            var mended = text is [.., not ('E' or 'e' or 'D' or 'd'), '+' or '-', _, _, _]
                ? $"{text[..^4]}E{text[^4..]}"
                : text.ToString().Replace('D', 'E').Replace('d', 'E');
            number = double.TryParse(mended, Decimal, CultureInfo.InvariantCulture, out number) ? number : double.NaN;
        }

        return Math.Abs(number) <= 1e30 ? number : null;
    }

    private void ReadItem()
    {
        if (Here is '$' or '&' && _at + 1 < _text.Length && char.IsAsciiLetter(_text[_at + 1]))
        {
            _at++;
            _lists.Add(new(Word().ToUpperInvariant(), _line));
            ReadValues(
                _lists.Count <= MostNamelists ? _lists[^1] : throw Error(_line, $"There are over {MostNamelists} namelists."));
        }
        else if (Here is '!' or '#')
        {
            SkipLine();
        }
        else if (_lists.Count == 0)
        {
            ReadPreamble();
        }
        else
        {
            _lists[^1].Numbers.Add(ReadNumber());
        }

        if (_lists.Count > 0)
        {
            _lists[^1].LastLine = _line;
        }
    }

    // LCModel skips what comes before the first namelist, so writers leave notes for its control file there.
    private void ReadPreamble()
    {
        var key = Word();
        _at += key.Length == 0 ? 1 : 0;
        if (SkipBlanks() && Here == '=')
        {
            _at++;
            if (SkipBlanks() && char.IsAsciiDigit(Here) && _preamble.Values.Count < MostKeys)
            {
                _preamble.Values[key] = (Word(), _line);
            }
        }
    }

    private double ReadNumber()
    {
        var (text, start) = (_text, _at);
        var end = start + 1;
        while (end < text.Length && text[end] > ' ' && text[end] != ',' && !(text[end] is '-' or '+' && BeginsNumber(end)))
        {
            end++;
        }

        _at = end;
        return Parse(text.AsSpan(start, end - start))
            ?? throw Error(_line, $"'{Excerpt(text.AsSpan(start, end - start))}' is not a number that a spectrum can hold.");
    }

    private bool BeginsNumber(int sign) =>
        char.IsAsciiDigit(_text[sign - 1]) && _text.AsSpan(sign + 1) is var rest
        && rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end && rest[end] == '.';

    private void ReadValues(Namelist list)
    {
        string? key = null;
        while (SkipBlanks())
        {
            if (Here is '/' or '$' or '&')
            {
                if (_text[_at++] != '/' && Word().ToUpperInvariant() is not ("END" or ""))
                {
                    break;
                }

                return;
            }

            if (Here == '!')
            {
                SkipLine();
                continue;
            }

            var (line, word) = (_line, Here is '\'' or '"' ? Quoted() : Word());
            if (SkipBlanks() && Here == '=')
            {
                (key, _at) = (word, _at + 1);
            }
            else if (key is not null)
            {
                // Of an array, only the first element is kept.
                list.Values[key] = list.Values.Count < MostKeys ? (word, line) : throw Error(line, "There are too many keys.");
                key = null;
            }
        }

        throw Error(list.Line, $"${Excerpt(list.Name)} has no $END.");
    }

    private string Word()
    {
        var start = _at;
        while (Here > ' ' && Here is not (',' or '=' or '/' or '$' or '&'))
        {
            _at++;
        }

        return _text[start.._at];
    }

    private string Quoted()
    {
        var (quote, start) = (Here, ++_at);
        while (Here != quote || (_at + 1 < _text.Length && _text[_at + 1] == quote))
        {
            _at += Here switch
            {
                '\n' or '\r' or '\0' => throw Error(_line, "A quotation is not closed."),
                _ when Here == quote => 2,
                _ => 1,
            };
        }

        return _text[start.._at++].Trim();
    }

    private void SkipLine()
    {
        while (_at < _text.Length && Here is not ('\n' or '\r'))
        {
            _at++;
        }
    }

    private bool SkipBlanks()
    {
        for (; _at < _text.Length && (_text[_at] <= ' ' || _text[_at] == ','); _at++)
        {
            _line += _text[_at] == '\r' || (_text[_at] == '\n' && (_at == 0 || _text[_at - 1] != '\r')) ? 1 : 0;
        }

        return _at < _text.Length;
    }
}
