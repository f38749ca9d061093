namespace ThermoMonitor.Daemon.Sessions;

/// <summary>Looks at every scanner ten times a second, for the alarms that no reading will bring.</summary>
internal sealed class Watchdog(ScannerRegistry scanners, ISessionJournal journal, TimeProvider time) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(100), time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var all = scanners.All();
            Array.ForEach(all, scanner => scanner.Check());
            CheckStore(all);
        }
    }

    // The time to hear of a full disk is before the patient is in the scanner. Alarms have only scanners' topics to go on.
    private void CheckStore(MonitoredScanner[] all)
    {
        if (journal.Fault is not { } fault)
        {
            Array.ForEach(all, scanner => scanner.StoreWhileIdle(null));
        }
        else if (!all.Any(scanner => scanner.Live is not null || scanner.HasStorageAlarm))
        {
            (all.FirstOrDefault() ?? scanners.FindOrAdd(ScannerRegistry.Unnamed)).StoreWhileIdle(fault);
        }
    }
}
