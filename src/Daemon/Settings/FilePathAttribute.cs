namespace ThermoMonitor.Daemon.Settings;

/// <summary>Marks a setting as a path, which is taken from the settings file's folder when it is relative.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class FilePathAttribute : Attribute
{
    /// <summary>The value may be a built-in name instead, so it counts as a path only if that file exists.</summary>
    public bool OrName { get; init; }
}
