using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>Markup from an interpolated string whose holes are escaped, unless they are markup themselves.</summary>
[InterpolatedStringHandler]
internal readonly struct Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _markup = new(literalLength + (16 * formattedCount));

    public static Html Empty => new(0, 0);

    /// <summary>Markup of our own making, such as a style sheet or a chart.</summary>
    public static Html Trusted(string markup)
    {
        var html = Empty;
        html.AppendLiteral(markup);
        return html;
    }

    public static Html Join<T>(IEnumerable<T> items, Func<T, Html> markup) => Trusted(string.Join('\n', items.Select(markup)));

    public void AppendLiteral(string markup) => _markup.Append(markup);

    /// <summary>What is unknown is shown as a dash.</summary>
    public void AppendFormatted<T>(T value, string? format = null) => _markup.Append(value switch
    {
        Html html => html.ToString(),
        null or double.NaN => "–",
        IFormattable number => Escape(number.ToString(format, CultureInfo.InvariantCulture)),
        _ => Escape(value.ToString() ?? ""),
    });

    public override string ToString() => _markup.ToString();

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
