using System.Globalization;

namespace ThermoMonitor.Acquisition.Core.Exports;

/// <summary>Dates and times as DICOM writes them, with or without separators. Anonymised ones give null.</summary>
internal static class HeaderTime
{
    private const int DateDigits = 8;

    public static DateOnly? Date(string? text) =>
        DateOnly.TryParseExact(string.Concat((text ?? "").Where(char.IsAsciiDigit).Take(DateDigits)), "yyyyMMdd", out var date)
            ? date
            : null;

    /// <summary>Seconds from midnight of HHMMSS.FFFFFF.</summary>
    public static double? Seconds(string? time)
    {
        var text = (time ?? "").Trim().Replace(":", "", StringComparison.Ordinal).Replace(',', '.').Split('+', '-')[0];
        return text.Split('.')[0].Length == 6
            && double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var packed)
            && packed < 240_000
            ? ((Math.Floor(packed / 10_000) * 3600) + (Math.Floor(packed / 100 % 100) * 60) + (packed % 100)) % 86_400
            : null;
    }

    /// <summary>Seconds from midnight of a date followed by a time.</summary>
    public static double? SecondsAfterDate(string? dateTime) => dateTime?.Trim().Split(' ', 'T') switch
    {
        [_, .., var time] => Seconds(time),
        [{ Length: > DateDigits } packed] => Seconds(packed[DateDigits..]),
        _ => null,
    };
}
