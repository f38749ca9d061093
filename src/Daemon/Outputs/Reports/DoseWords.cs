namespace ThermoMonitor.Daemon.Outputs.Reports;

internal static class DoseWords
{
    /// <summary>A dose doubles with each degree, so more than three figures would claim too much.</summary>
    public static string Of(double? minutes) => minutes switch
    {
        >= 1e4 => $"{minutes:0.0e0}",
        >= 100 => $"{minutes:F0}",
        _ => $"{minutes:0.0#}",
    };
}
