namespace ThermoMonitor.Daemon.Common;

/// <summary>What the product says of itself.</summary>
internal static class Product
{
    public const string Disclaimer = "Research software, not a medical device.";

    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);
}
