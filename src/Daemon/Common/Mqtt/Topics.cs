namespace ThermoMonitor.Daemon.Common.Mqtt;

/// <summary>The topics of one station.</summary>
internal sealed class Topics(string station)
{
    /// <summary>The most that a client may send in one request, on a topic or over HTTP.</summary>
    public const int MaxRequestBytes = 4096;

    private const int MaxLevelLength = 48, MaxChosenLevelLength = 128;

    private readonly string _root = $"thermomonitor/{station}/";

    public string Station => station;

    public string Status => _root + "status";

    /// <summary>Turns untrusted text into one topic level, with no separator, wildcard or dot; null if nothing is left.</summary>
    public static string? Level(string? text)
    {
        var level = string.Concat((text ?? "").Take(MaxLevelLength).Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : '-'))
            .Trim('-');
        return level == "" ? null : level;
    }

    /// <summary>Whether a name that the user chose can stand as one topic level.</summary>
    public static bool IsLevel(string name) =>
        name.Length <= MaxChosenLevelLength && !name.Any(c => c is '/' or '+' or '#' || char.IsControl(c));

    public string Session(string scanner) => $"{_root}{scanner}/session";

    public string Reading(string scanner) => $"{_root}{scanner}/reading";

    public string Sensitivity(string scanner) => $"{_root}{scanner}/sensitivity";

    public string Alarm(string scanner, string name) => $"{_root}{scanner}/alarm/{name}";

    public string Ack(string scanner) => $"{_root}{scanner}/ack";

    /// <summary>The scanner whose ack topic this is; null for any other topic.</summary>
    public string? ScannerOfAck(string topic) =>
        topic.StartsWith(_root, StringComparison.Ordinal) && topic[_root.Length..].Split('/') is [var scanner, "ack"]
            ? scanner
            : null;
}
