namespace ThermoMonitor.Daemon.Commands.Serving;

/// <summary>An unguessable path for a data folder that is not to be kept. Whoever uses it creates it.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"thermomonitor-{Guid.NewGuid():N}");

    public void Dispose()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Never created, or left for the system to clear.
        }
    }
}
