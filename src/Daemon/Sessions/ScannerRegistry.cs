using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>The scanners that this daemon knows, and which of their names are in use.</summary>
internal sealed class ScannerRegistry(MonitorSettings settings, Announcer announcer, TimeProvider time)
{
    // A sender that makes up a new name each time must not fill the memory.
    private const int MaxRemembered = 256;

    private readonly Lock _gate = new();
    private readonly OrderedDictionary<string, MonitoredScanner> _scanners = [];
    private readonly HashSet<MonitoredScanner> _claimed = [];

    public static string NameFor(string? stationName) => Topics.Level(stationName) ?? "scanner";

    public MonitoredScanner[] All()
    {
        lock (_gate)
        {
            return [.. _scanners.Values];
        }
    }

    public IReadOnlyList<ScannerView> Views() => [.. All().Select(scanner => scanner.View())];

    public MonitoredScanner? Find(string name)
    {
        lock (_gate)
        {
            return _scanners.GetValueOrDefault(name);
        }
    }

    public MonitoredScanner FindOrAdd(string name)
    {
        lock (_gate)
        {
            if (!_scanners.TryGetValue(name, out var scanner))
            {
                ForgetOneIfFull();
                _scanners.Add(name, scanner = new(name, settings.Alarms, announcer, time));
            }

            return scanner;
        }
    }

    /// <summary>Takes the name for one session, unless it is in use.</summary>
    public bool TryClaim(string name, out MonitoredScanner scanner)
    {
        lock (_gate)
        {
            return _claimed.Add(scanner = FindOrAdd(name));
        }
    }

    /// <summary>Takes the name for one session or, if it is in use, the first free one of name-2, name-3 and so on.</summary>
    public MonitoredScanner Claim(string name)
    {
        lock (_gate)
        {
            return Enumerable.Range(1, int.MaxValue).Select(n => FindOrAdd(n == 1 ? name : $"{name}-{n}")).First(_claimed.Add);
        }
    }

    public void Release(MonitoredScanner scanner)
    {
        lock (_gate)
        {
            _claimed.Remove(scanner);
            scanner.Holder = null;
        }
    }

    private void ForgetOneIfFull()
    {
        if (_scanners.Count >= MaxRemembered
            && _scanners.Values.FirstOrDefault(
                scanner => !_claimed.Contains(scanner) && scanner.View().Alarms.Count == 0) is { } idle)
        {
            _scanners.Remove(idle.Name);
        }
    }
}
