using System.Globalization;

namespace ThermoMonitor.Acquisition.Core;

/// <summary>
/// Rounds values to what MRD carries. Every reader passes its values through here, so that a file gives the same
/// readings to the last bit whether it is analysed or replayed over a socket.
/// </summary>
internal static class MrdUnits
{
    public const double TicksPerSecond = 400;
    public const long TicksPerDay = 86_400 * 400;

    public static long Ticks(double seconds) => (long)Math.Round(seconds * TicksPerSecond);

    public static double Seconds(long ticks) => ticks / TicksPerSecond;

    public static double FrequencyMHz(double frequencyMHz) => Math.Round(frequencyMHz * 1e6) / 1e6;

    public static double DwellS(double dwellS) => Single(dwellS * 1e6) / 1e6;

    /// <summary>A float32 as its shortest decimal, so that 833.4 stays 833.4 and does not become 833.400024.</summary>
    public static double Single(double value)
    {
        Span<char> text = stackalloc char[32];
        ((float)value).TryFormat(text, out var length, provider: CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }

    public static double? Finite(double? value) => value is { } known && float.IsFinite((float)known) ? Single(known) : null;

    public static double? Positive(double? value) => Finite(value) is > 0 and var known ? known : null;

    /// <summary>The repetition time in seconds, or null if the value is none that a scan could have.</summary>
    public static double? RepetitionTimeS(double? milliseconds) =>
        Positive(milliseconds) is >= 1 and <= 3_600_000 and var known ? known / 1000 : null;
}
