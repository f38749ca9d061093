using System.Net;

namespace ThermoMonitor.Daemon.Common;

/// <summary>Who sent a request, as far as can be told.</summary>
internal static class Sender
{
    /// <param name="way">The protocol.</param>
    /// <param name="login">The user name, only if it has been checked.</param>
    /// <param name="address">Where the request came from.</param>
    public static string Of(string way, string? login, IPAddress? address)
    {
        var plain = address is { IsIPv4MappedToIPv6: true } ? address.MapToIPv4() : address;
        return login is null ? $"{plain} ({way})" : $"{login} at {plain} ({way})";
    }
}
