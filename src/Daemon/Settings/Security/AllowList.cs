using System.Net;
using System.Net.Sockets;
using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Settings.Security;

/// <summary>Who may connect to the scanner socket, as MRD has no authentication. An empty list means loopback.</summary>
internal sealed class AllowList(IEnumerable<string> entries)
{
    private readonly IPNetwork[] _networks = [.. entries.Select(Parse)];

    public bool Admits(IPAddress address)
    {
        var plain = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return _networks.Length == 0 ? IPAddress.IsLoopback(plain) : _networks.Any(network => network.Contains(plain));
    }

    private static IPNetwork Parse(string entry)
    {
        if (Exposure.IsAddress(entry, out var address))
        {
            return new(address, address.AddressFamily == AddressFamily.InterNetwork ? 32 : 128);
        }

        return Exposure.IsAddress(entry.Split('/')[0], out _) && IPNetwork.TryParse(entry, out var network)
            ? network
            : throw new InputException(
                $"'mrd.allow' has '{entry}', which is no address or network. Write it as 10.0.0.5 or 10.0.0.0/24.");
    }
}
