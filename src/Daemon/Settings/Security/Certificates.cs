using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Settings.Security;

/// <summary>Reads the PEM files that the settings name.</summary>
internal static class Certificates
{
    /// <summary>The certificate and key that the daemon presents; null if none is set.</summary>
    public static X509Certificate2? Own(GuardedSettings settings, string group) => settings.CertificateFile is not { } path
        ? null
        : Read(path, $"{group}.certificateFile and {group}.keyFile", () =>
        {
            // Windows cannot use a key that was never in a PKCS #12 container.
            using var pem = X509Certificate2.CreateFromPemFile(path, settings.KeyFile);
            return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        });

    public static X509Certificate2Collection Authorities(string path) => Read(path, "mqtt.caFile", () =>
    {
        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0 ? authorities : throw new CryptographicException("It holds no certificate.");
    });

    private static T Read<T>(string path, string setting, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {error.Message} Give unencrypted PEM in {setting}.", error);
        }
    }
}
