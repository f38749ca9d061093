using System.Text;
using System.Text.Json;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>A scanner's setup, and where it comes from.</summary>
/// <param name="Limits">The setup.</param>
/// <param name="Exam">The exam that it lasts for; null while it waits for the next to begin.</param>
/// <param name="At">When it was last changed; null for the defaults.</param>
/// <param name="By">Who changed it.</param>
internal sealed record SetupInForce(ExamSetup Limits, string? Exam = null, DateTimeOffset? At = null, string? By = null)
{
    public bool IsDefault => At is null;

    /// <summary>True for the defaults, when they have taken the place of an earlier exam's setup.</summary>
    public bool WasReset { get; init; }

    /// <summary>As it is published: flat, under the names by which it is set.</summary>
    public byte[] ToJson()
    {
        var json = JsonSerializer.SerializeToNode(Limits, WireJson.Instance.ExamSetup)!.AsObject();
        json.Insert(0, "schemaVersion", 1);
        (json["exam"], json["isDefault"], json["at"], json["by"]) = (Exam, IsDefault, At, By);
        return Encoding.UTF8.GetBytes(json.ToJsonString());
    }
}
