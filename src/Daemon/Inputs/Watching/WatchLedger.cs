using System.Security.Cryptography;
using System.Text;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Daemon.Common;

namespace ThermoMonitor.Daemon.Inputs.Watching;

/// <summary>
/// Which files of a watched folder have been taken, kept across restarts so that no scan's dose counts twice. It holds only
/// digests: of name, size and time, which is quick, and of the content, which survives a rename.
/// </summary>
internal sealed class WatchLedger
{
    private const string Heading = "thermomonitor watch ledger ";
    private const string Version = "1";

    private readonly string _path;
    private readonly ILogger _logger;
    private readonly HashSet<string> _keys = [];

    public WatchLedger(DataFolder data, WatchedFolder watched, ILogger logger)
    {
        (_path, _logger) = (Path.Combine(data.Root, $"watch-{IdentityKeys.Digest(watched.Root)}.txt"), logger);
        var lines = File.Exists(_path) ? File.ReadAllLines(_path) : [];
        if (lines is [var first, ..] && first.StartsWith(Heading, StringComparison.Ordinal) && first != Heading + Version)
        {
            throw new InputException($"{_path}: This list of watched files is from a later release. Update ThermoMonitor.");
        }

        IsNew = lines.Length == 0;
        _keys.UnionWith(lines);

        // The line break also ends a line that a crash cut short.
        Append(IsNew ? Heading + Version : "");
    }

    /// <summary>True if this folder has not been watched before.</summary>
    public bool IsNew { get; }

    public static string ContentKey(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file).AsSpan(0, 16));
    }

    public bool Has(string key) => _keys.Contains(key);

    public void Add(params IEnumerable<string> keys) => Append(string.Join('\n', keys.Where(_keys.Add)));

    private void Append(string text)
    {
        try
        {
            using var file = new FileStream(_path, FileMode.Append);
            file.Write(Encoding.ASCII.GetBytes(text + "\n"));
            file.Flush(flushToDisk: true);
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error))
        {
            _logger.LedgerFailed(error.GetType().Name);
        }
    }
}
