namespace ThermoMonitor.Daemon.Sessions;

/// <summary>Looks at every scanner ten times a second, for the alarms that no reading will bring.</summary>
internal sealed class Watchdog(ScannerRegistry scanners, TimeProvider time) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(100), time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (var scanner in scanners.All())
            {
                scanner.Check();
            }
        }
    }
}
