using System.Text.RegularExpressions;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>Spots Cyrillic, Greek, Hebrew, Arabic or East Asian text that was read as Windows-1252.</summary>
internal static partial class LegacyText
{
    // Every character of the code page beyond ASCII, but the space that does not break.
    private const string High = @"[\u0080-\u009F\u00A1-\u00FFŒœŠšŸŽžƒˆ˜–—‘’‚“”„†‡•…‰‹›€™]";

    // The bytes that open most Shift JIS characters. What follows one may be plain ASCII.
    private const string ShiftJisLead = @"[\u0081\u008D\u008F\u0090‚ƒˆ‰Š‹ŒŽ˜™š›œžŸ]";

    private static readonly Notice Garbled = new(
        "code-page",
        "The protocol's or the station's name seems garbled: it was read as Windows-1252, and is probably in another code page "
        + "(encoding). The temperature is not affected. Use Latin letters for it on the console, or UTF-8.");

    /// <summary>The first such word; null if there is none.</summary>
    public static Match? FindMisread(string? text) => Misread().Match(text ?? "") is { Success: true } word ? word : null;

    /// <summary>A note if the names that a header gives are garbled. A patient's is only ever digested, and may be.</summary>
    public static IEnumerable<Notice> Doubts(SessionHeader header) =>
        (FindMisread(header.ProtocolName) ?? FindMisread(header.StationName)) is null ? [] : [Garbled];

    // Western words have at most two accented letters in a row, and a rule of dashes repeats one character.
    [GeneratedRegex($@"({High})(?!\1){High}{{2,40}}|(?:{ShiftJisLead}[@-~]){{2,20}}")]
    private static partial Regex Misread();
}
