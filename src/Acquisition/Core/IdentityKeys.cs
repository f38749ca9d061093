using System.Security.Cryptography;
using System.Text;

namespace ThermoMonitor.Acquisition.Core;

/// <summary>Turns identifiers into digests where they are read, so that none travels further.</summary>
internal static class IdentityKeys
{
    private static readonly Lazy<byte[]> ProcessKey = new(() => RandomNumberGenerator.GetBytes(32));

    /// <summary>A digest that is the same in every process, for ids of studies and frames of reference.</summary>
    public static string? Digest(string? id) =>
        string.IsNullOrWhiteSpace(id) ? null : Shorten(SHA256.HashData(Encoding.UTF8.GetBytes(id.Trim())));

    /// <summary>Names and birth dates can be guessed, so theirs is keyed with a secret that dies with the process.</summary>
    public static SessionHeader WithPatient(this SessionHeader header, string? id, string? name, string? birthDate) =>
        Digest($"{id?.Trim()}|{name?.Trim()}|{birthDate?.Trim()}".Trim('|')) is { } digest
            ? header with
            {
                PatientDigest = digest,
                PatientKey = Shorten(HMACSHA256.HashData(ProcessKey.Value, Encoding.ASCII.GetBytes(digest))),
            }
            : header;

    private static string Shorten(byte[] digest) => Convert.ToHexStringLower(digest.AsSpan(0, 16));
}
