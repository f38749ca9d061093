using System.Security.Cryptography;
using System.Text;

namespace ThermoMonitor.Daemon.Settings.Security;

internal static class Credentials
{
    /// <summary>Whether a client may come in: anyone, while no password is set.</summary>
    public static bool Admit(GuardedSettings settings, string? username, string? password) =>
        string.IsNullOrEmpty(settings.Password) || (Same(settings.Username, username) & Same(settings.Password, password));

    // Digests have one length, so the time taken tells nothing about the secret.
    private static bool Same(string? expected, string? given) =>
        CryptographicOperations.FixedTimeEquals(Digest(expected), Digest(given));

    private static byte[] Digest(string? text) => SHA256.HashData(Encoding.UTF8.GetBytes(text ?? ""));
}
