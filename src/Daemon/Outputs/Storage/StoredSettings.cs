using System.Text.Json;
using System.Text.Json.Nodes;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>Compares the settings that a session was stored with, perhaps by an earlier release, with today's.</summary>
internal static class StoredSettings
{
    /// <summary>Whether the engine is set as it was. A setting that did not exist then counts as its default.</summary>
    public static bool MeanTheSame(JsonElement stored, Calibration calibration, ChosenSettings today)
    {
        var then = Written(new ThermometrySettings());
        foreach (var setting in stored.GetProperty("thermometry").EnumerateObject())
        {
            then[setting.Name] = JsonNode.Parse(setting.Value.GetRawText());
        }

        // A calibration is its lines, however its name was spelt and wherever its file lies.
        var now = Written(today.Monitor.Thermometry);
        return then.All(setting => setting.Key == "calibration" || JsonNode.DeepEquals(setting.Value, now[setting.Key]))
            && HasTheSameLines(calibration, today.Thermometer.Calibration);
    }

    private static bool HasTheSameLines(Calibration then, Calibration now) =>
        (then.Naa, then.Cr, then.Cho, then.ValidFromC, then.ValidToC, then.AccuracyC)
        == (now.Naa, now.Cr, now.Cho, now.ValidFromC, now.ValidToC, now.AccuracyC);

    private static JsonObject Written(ThermometrySettings settings) =>
        JsonSerializer.SerializeToNode(settings, WireJson.Instance.ThermometrySettings)!.AsObject();
}
