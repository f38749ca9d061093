using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>The scanners that this daemon knows, and which of their names are in use.</summary>
internal sealed class ScannerRegistry(MonitorSettings settings, Announcer announcer, TimeProvider time)
{
    /// <summary>The name of the first scanner that sends none.</summary>
    public const string Unnamed = "scanner";

    // A sender that makes up a new name each time must not fill the memory.
    private const int MaxRemembered = 256;

    private readonly Lock _gate = new();
    private readonly OrderedDictionary<string, MonitoredScanner> _scanners = [];
    private readonly HashSet<MonitoredScanner> _claimed = [];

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
                _scanners.Add(name, scanner = new(name, settings, announcer, time));
            }

            return scanner;
        }
    }

    /// <summary>A scanner may be set up before it first connects, but such names never push out a known one.</summary>
    public MonitoredScanner? FindOrExpect(string name)
    {
        lock (_gate)
        {
            return Topics.Level(name) == name && _scanners.Count < MaxRemembered / 2 ? FindOrAdd(name) : Find(name);
        }
    }

    /// <summary>
    /// Finds the scanner that a scan is from, and puts the scan in line for it. Gives the turn of the scan before.
    /// </summary>
    public (MonitoredScanner Scanner, Task Before) JoinLine(SessionHeader header, string? peer, Task turn)
    {
        lock (_gate)
        {
            var named = Topics.Level(header.StationName) is { } name
                ? FindOrAdd(name)
                : Identify(header.DeviceKey ?? IdentityKeys.Digest(peer ?? "no connection")!);

            // An exam that had to begin under another name stays there.
            var scanner = _scanners.Values.Where(other => other.InPlaceOf == named.Name).Prepend(named).FirstOrDefault(IsInExam)
                ?? named;
            (var before, scanner.LastInLine) = (scanner.LastInLine, turn);
            return (scanner, before);
        }

        bool IsInExam(MonitoredScanner scanner) => scanner.KnownExam?.IsContinuedBy(header) == true;
    }

    /// <summary>Takes the scanner's name for one session, unless it is in use.</summary>
    public bool TryClaim(MonitoredScanner scanner)
    {
        lock (_gate)
        {
            return _claimed.Add(scanner);
        }
    }

    /// <summary>Takes the first free one of name-2, name-3 and so on.</summary>
    public MonitoredScanner ClaimInPlaceOf(MonitoredScanner taken)
    {
        lock (_gate)
        {
            var name = taken.InPlaceOf ?? taken.Name;
            var scanner = Numbered(name).Skip(1).First(IsFree);
            _claimed.Add(scanner);
            scanner.InPlaceOf = name;
            return scanner;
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

    private MonitoredScanner Identify(string identity)
    {
        var scanner = _scanners.Values.FirstOrDefault(known => known.Identity == identity)
            ?? Numbered(Unnamed).First(other => IsFree(other) && other.InPlaceOf is null);
        scanner.Identity = identity;
        return scanner;
    }

    private IEnumerable<MonitoredScanner> Numbered(string name) =>
        Enumerable.Range(1, int.MaxValue).Select(n => FindOrAdd(n == 1 ? name : $"{name}-{n}"));

    private bool IsFree(MonitoredScanner scanner) => scanner.Identity is null && !_claimed.Contains(scanner);

    private void ForgetOneIfFull()
    {
        if (_scanners.Count >= MaxRemembered && _scanners.Values.FirstOrDefault(IsIdle) is { } idle)
        {
            _scanners.Remove(idle.Name);
        }
    }

    private bool IsIdle(MonitoredScanner scanner) =>
        !_claimed.Contains(scanner) && scanner.LastInLine.IsCompleted && scanner.View().Alarms.Count == 0;
}
