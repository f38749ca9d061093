namespace ThermoMonitor.Daemon.Settings;

/// <summary>Everything a settings file can say. A property's name here is the setting's name, and is promised for good.</summary>
internal sealed record MonitorSettings
{
    public int SchemaVersion { get; init; } = 1;

    public Profile Profile { get; init; } = Profile.Research;

    /// <summary>This daemon's level in MQTT topics; by default the machine's name.</summary>
    public string? Station { get; init; }

    /// <summary>Whether the page and clients may set up and end exams. They may always acknowledge, and note things.</summary>
    public bool RemoteChanges { get; init; } = true;

    public ThermometrySettings Thermometry { get; init; } = new();

    public AlarmSettings Alarms { get; init; } = new();

    public MrdSettings Mrd { get; init; } = new();

    public MqttSettings Mqtt { get; init; } = new();

    public HttpSettings Http { get; init; } = new();

    public StorageSettings Storage { get; init; } = new();
}
