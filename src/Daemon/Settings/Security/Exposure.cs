using System.Diagnostics.CodeAnalysis;
using System.Net;
using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Settings.Security;

/// <summary>Refuses to start a daemon that the network could reach unguarded.</summary>
internal static class Exposure
{
    public static void Check(MonitorSettings settings)
    {
        string?[] faults =
        [
            IsExposed(settings.Mrd.Address, "mrd") && settings.Mrd.Allow.Count == 0
                ? $"The scanner socket would listen on {settings.Mrd.Address}, beyond loopback, and MRD has no authentication: "
                    + "list the scanners' addresses in the allow-list 'mrd.allow'."
                : null,
            settings.Mqtt.Broker is null ? Unguarded(settings.Mqtt, "mqtt") : null,
            Unguarded(settings.Http, "http"),
        ];
        if (faults.Any(fault => fault is not null))
        {
            throw new InputException(string.Join(Environment.NewLine, faults.OfType<string>()));
        }
    }

    /// <summary>Takes only the full form: .NET alone would read "10.1" as 10.0.0.1.</summary>
    public static bool IsAddress(string text, [NotNullWhen(true)] out IPAddress? address) =>
        IPAddress.TryParse(text, out address) && (text.Contains(':') || address.ToString() == text);

    private static string? Unguarded(GuardedSettings settings, string group)
    {
        var (hasName, hasPassword) = (!string.IsNullOrEmpty(settings.Username), !string.IsNullOrEmpty(settings.Password));
        var remedy = $"set the credentials '{group}.username' and '{group}.password' "
            + $"(or THERMOMONITOR_{group.ToUpperInvariant()}_PASSWORD).";
        if (IsExposed(settings.Address, group) && !(hasName && hasPassword))
        {
            return $"{group.ToUpperInvariant()} would listen on {settings.Address}, beyond loopback, open to anyone: {remedy}";
        }

        return hasName != hasPassword ? $"{group.ToUpperInvariant()} has only half of a login: {remedy}" : null;
    }

    private static bool IsExposed(string address, string group) => IsAddress(address, out var parsed)
        ? !IPAddress.IsLoopback(parsed)
        : throw new InputException(
            $"'{group}.address' is '{address}', which is no IP address. Use 127.0.0.1, 0.0.0.0 or one of this machine's.");
}
