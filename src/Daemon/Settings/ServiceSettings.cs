using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace ThermoMonitor.Daemon.Settings;

/// <summary>The scanner socket.</summary>
internal sealed record MrdSettings
{
    public string Address { get; init; } = "127.0.0.1";

    [Range(0, 65535)]
    public int Port { get; init; } = 9002;

    /// <summary>The addresses and networks that may connect; if there are none, loopback alone.</summary>
    public IReadOnlyList<string> Allow { get; init; } = [];

    [Range(1, 4096)]
    public int MaxConnections { get; init; } = 128;

    [Range(0.1, 86400)]
    public double HeaderTimeoutS { get; init; } = 60;

    [Range(0.1, 86400)]
    public double IdleTimeoutS { get; init; } = 900;

    /// <summary>Whether a scanner's close is answered with a picture of the result, for its console.</summary>
    public bool ReturnImage { get; init; }
}

/// <summary>What the embedded broker and the web server have in common.</summary>
internal abstract record GuardedSettings
{
    public string Address { get; init; } = "127.0.0.1";

    public string? Username { get; init; }

    [JsonIgnore]
    public string? Password { get; init; }

    /// <summary>A PEM certificate. It turns TLS on; with an external broker it is the client's.</summary>
    [FilePath]
    public string? CertificateFile { get; init; }

    [FilePath]
    public string? KeyFile { get; init; }

    /// <summary>The name under which whoever is let in has logged in, if a login is asked for.</summary>
    public string? Login() => string.IsNullOrEmpty(Password) ? null : Username;

    // A record would print its password.
    public sealed override string ToString() => GetType().Name;
}

/// <summary>The embedded broker, or the way to an external one.</summary>
internal sealed record MqttSettings : GuardedSettings
{
    [Range(0, 65535)]
    public int Port { get; init; } = 1883;

    /// <summary>mqtt[s]://HOST:PORT of an external broker. It may hold a password, so it is never written out.</summary>
    [JsonIgnore]
    public string? Broker { get; init; }

    /// <summary>The PEM certificates of the authority that signed the external broker's.</summary>
    [FilePath]
    public string? CaFile { get; init; }
}

/// <summary>The dashboard, health and metrics.</summary>
internal sealed record HttpSettings : GuardedSettings
{
    [Range(0, 65535)]
    public int Port { get; init; } = 8080;

    /// <summary>The names by which browsers may reach the daemon, besides localhost and its addresses.</summary>
    public IReadOnlyList<string> HostNames { get; init; } = [];
}

/// <summary>The data folder.</summary>
internal sealed record StorageSettings
{
    [FilePath]
    public string? DataDir { get; init; }

    /// <summary>Whether each session's input is kept as an MRD file. Readings and alarms always are.</summary>
    public bool Record { get; init; } = true;

    /// <summary>Sessions that ended longer ago are deleted. Unset, nothing ever is.</summary>
    [Range(0.001, 36500)]
    public double? RetentionDays { get; init; }

    /// <summary>Recording stops below this much free space, which leaves room for readings and alarms.</summary>
    [Range(0, 1e9)]
    public double MinFreeMb { get; init; } = 200;

    /// <summary>The data folder's full path.</summary>
    public string Folder() => Path.GetFullPath(DataDir ?? Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "thermomonitor"));
}
