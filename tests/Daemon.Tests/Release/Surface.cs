using System.Text.Json;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>What other programs rely on, one fact a line. A later release may add to it, and never takes away.</summary>
internal static class Surface
{
    public static string[] Released(string list) => File.ReadAllLines(ReleaseFiles.Original($"Surface/{list}"));

    public static void IsKept(string list, IEnumerable<string> found)
    {
        var released = Released(list);
        var gone = released.Except(found).ToList();

        Assert.NotEmpty(released);
        Assert.True(gone.Count == 0, $"Released in {list}, and now gone:\n{string.Join('\n', gone)}");
    }

    /// <summary>
    /// Each field as "SOURCE PATH" and, unless it is null, as "SOURCE PATH TYPE". So a field that the release left null must
    /// stay, but may take any type.
    /// </summary>
    public static IEnumerable<string> Fields(string source, JsonElement json, string path = "$") =>
    [
        $"{source} {path}",
        .. json.ValueKind switch
        {
            JsonValueKind.Object => json.EnumerateObject()
                .SelectMany(field => Fields(source, field.Value, $"{path}.{field.Name}")).Prepend($"{source} {path} object"),
            JsonValueKind.Array => json.EnumerateArray()
                .SelectMany(item => Fields(source, item, $"{path}[]")).Prepend($"{source} {path} array"),
            JsonValueKind.String => [$"{source} {path} string"],
            JsonValueKind.Number => [$"{source} {path} number"],
            JsonValueKind.True or JsonValueKind.False => [$"{source} {path} boolean"],
            _ => [],
        },
    ];

    /// <summary>Each column with its place, so that the released columns must stay first and in order.</summary>
    public static IEnumerable<string> Columns(string source, string csv) =>
        new StringReader(csv).ReadLine()!.Split(',').Select((column, index) => $"{source} {index + 1} {column}");
}
