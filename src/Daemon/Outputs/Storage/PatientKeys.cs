using System.Security.Cryptography;
using System.Text;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>
/// Tells one patient from the next across restarts. Names can be guessed, so the digests are keyed with a secret that is
/// kept outside the database; each begins with a mark of that secret, so that a lost one is noticed.
/// </summary>
internal sealed class PatientKeys(DataFolder folder)
{
    private const int SecretBytes = 32, DigestBytes = 16;

    private readonly Lazy<byte[]> _secret = new(() => LoadOrMake(folder.PatientSecret));

    private string Mark => $"{Digest("")[..8]}:";

    public string Of(string patientDigest) => Mark + Digest(patientDigest);

    /// <summary>A stored exam's patient, as far as this run can tell who that is.</summary>
    public string? Recall(string? stored) =>
        stored is null || stored.StartsWith(Mark, StringComparison.Ordinal) ? stored : Exam.ForgottenPatient;

    private static byte[] LoadOrMake(string path)
    {
        var secret = RandomNumberGenerator.GetBytes(SecretBytes);
        try
        {
            if (new FileInfo(path) is { Exists: true, Length: SecretBytes })
            {
                return File.ReadAllBytes(path);
            }

            var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            using var file = new FileStream(path, options);
            file.Write(secret);
            file.Flush(flushToDisk: true);
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error))
        {
            // The store raises the alarm for this disk. The secret then serves for this run alone.
        }

        return secret;
    }

    private string Digest(string text) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(_secret.Value, Encoding.UTF8.GetBytes(text)).AsSpan(0, DigestBytes));
}
