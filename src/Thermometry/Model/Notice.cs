using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry.Model;

/// <summary>A warning or a refusal. Programs go by the code, which is stable; the words are for people, and may change.</summary>
internal sealed record Notice(string Code, string Text);

/// <summary>A result whose JSON has its warnings' words and, in the same order, their codes.</summary>
internal abstract record ResultWithWarnings
{
    [JsonIgnore]
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    public IReadOnlyList<string> Warnings => [.. Notices.Select(notice => notice.Text)];

    public IReadOnlyList<string> WarningCodes => [.. Notices.Select(notice => notice.Code)];
}
