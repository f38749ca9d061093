using System.Text.Json;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>
/// One object of a JSON file that a person types: comments, trailing commas, any letter case and numbers in quotes are
/// fine, and a name that means nothing is an error that suggests the nearest one.
/// </summary>
internal sealed class TypedJson
{
    private readonly string _path;
    private readonly string _where;
    private readonly Dictionary<string, JsonElement> _members = new(StringComparer.OrdinalIgnoreCase);

    private TypedJson(string path, string where, JsonElement element)
    {
        (_path, _where) = (path, where);
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw Error($"{(where.Length == 0 ? "The file" : $"'{where.TrimEnd('.')}'")} must be a JSON object, in braces.");
        }

        foreach (var member in element.EnumerateObject())
        {
            if (!_members.TryAdd(member.Name.Trim(), member.Value))
            {
                throw Error($"'{where}{member.Name}' is given twice. Remove one.");
            }
        }
    }

    /// <summary>
    /// Reads a file whose <c>schemaVersion</c>, if it has one, is no later than <paramref name="latestVersion"/>.
    /// </summary>
    public static TypedJson Read(string path, int latestVersion)
    {
        var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        try
        {
            var parsed = JsonElement.Parse(TextDecoding.ReadFile(path).TrimEnd('\u001A', '\0'), options);

            // Unescapes every string now, so that half a surrogate pair fails here and not where it is used.
            using var check = new Utf8JsonWriter(Stream.Null);
            parsed.WriteTo(check);
            var root = new TypedJson(path, "", parsed);
            return root.Number("schemaVersion") is { } version && version > latestVersion
                ? throw root.Error(
                    $"Its schemaVersion is {version}, and this release reads up to {latestVersion}. Update ThermoMonitor.")
                : root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw FileErrors.In(
                path,
                $"{(error is JsonException { LineNumber: { } line } ? $"Line {line + 1}" : "It")} is not valid JSON. "
                + "Check its commas and straight quotes, and write paths with / or \\\\.",
                error);
        }
    }

    /// <summary>Refuses every member but these.</summary>
    public TypedJson Allow(params string[] names)
    {
        if (_members.Keys.FirstOrDefault(name => !names.Contains(name, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            throw Error($"'{_where}{unknown}' is not a known name. Did you mean '{Spelling.Nearest(unknown, names)}'?");
        }

        return this;
    }

    public double? Number(string name) => Find(name) is { } value ? ToNumber(name, value) : null;

    public double? Positive(string name) =>
        Number(name) is var value && value is null or > 0 ? value : throw Error($"'{_where}{name}' must be above zero.");

    public IReadOnlyList<double>? Numbers(string name) => Items(name)?.Select(item => ToNumber(name, item)).ToList();

    public string? Text(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.String } text =>
            string.Concat(text.GetString()!.Where(letter => !char.IsControl(letter))).Trim() is { Length: > 0 } kept
                ? kept
                : null,
        { ValueKind: JsonValueKind.Number } number => number.GetRawText(),
        _ => throw Error($"'{_where}{name}' must be text, in quotes."),
    };

    public string? Path(string name) => Text(name) is { } typed ? TypedPath.Resolve(typed, _path) : null;

    public TypedJson? Object(string name) => Find(name) is { } value ? new TypedJson(_path, $"{_where}{name}.", value) : null;

    public IReadOnlyList<TypedJson>? Objects(string name) =>
        Items(name)?.Select((item, index) => new TypedJson(_path, $"{_where}{name}[{index}].", item)).ToList();

    public InputException Missing(string name) => Error($"'{_where}{name}' is missing. Add it.");

    public InputException Error(string causeAndRemedy) => FileErrors.In(_path, causeAndRemedy);

    private JsonElement? Find(string name) =>
        _members.TryGetValue(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private List<JsonElement>? Items(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],
        { } single => [single],
    };

    private double ToNumber(string name, JsonElement value) =>
        TypedNumber.Parse(value.ValueKind == JsonValueKind.String ? value.GetString() : value.GetRawText())
        ?? throw Error($"'{_where}{name}' must be a number.");
}
