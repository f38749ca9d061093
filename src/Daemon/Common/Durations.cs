namespace ThermoMonitor.Daemon.Common;

/// <summary>Lengths of time, as people say them.</summary>
internal static class Durations
{
    public static string Words(double seconds) => (long)Math.Round(seconds) switch
    {
        < 120 and var s => $"{s} s",
        < 3600 and var s => $"{s / 60} min {s % 60} s",
        var s => $"{s / 3600} h {s / 60 % 60} min",
    };
}
