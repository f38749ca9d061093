using ThermoMonitor.Acquisition.Mrd;

namespace ThermoMonitor.Acquisition;

/// <summary>Opens a recording in any of the formats that scanners export.</summary>
public static class RecordingReader
{
    /// <summary>Opens a file or folder.</summary>
    public static Recording Open(string path, string? waterPath = null) =>
        waterPath is null ? MrdFile.Open(path) : throw new InputException("A separate water reference is not read yet.");
}
