using System.Text.Json;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>Compares today's output with the release's. Today's may have more fields, but no fewer.</summary>
internal static class AsReleased
{
    public const double ToleranceC = 0.05;

    // The dose doubles with each degree, so this is what the tolerance in temperature does to it.
    private const double DoseTolerance = 0.035;

    public static JsonElement[] JsonLines(string text) =>
        [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    /// <summary>Every released value is there. A number may be off by the fraction <paramref name="tolerance"/>.</summary>
    public static void Values(JsonElement released, JsonElement now, double tolerance = 0, string path = "$")
    {
        var differs = $"{path} was {released}, and is {now}.";
        Assert.True(released.ValueKind == now.ValueKind, differs);
        switch (released.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (var field in released.EnumerateObject())
                {
                    Assert.True(now.TryGetProperty(field.Name, out var value), $"{path}.{field.Name} is gone.");
                    Values(field.Value, value, tolerance, $"{path}.{field.Name}");
                }

                break;
            case JsonValueKind.Array:
                Assert.True(released.GetArrayLength() == now.GetArrayLength(), differs);
                foreach (var (index, item) in released.EnumerateArray().Index())
                {
                    Values(item, now[index], tolerance, $"{path}[{index}]");
                }

                break;
            case JsonValueKind.Number:
                Assert.True(
                    Math.Abs(now.GetDouble() - released.GetDouble()) <= tolerance * Math.Abs(released.GetDouble()), differs);
                break;
            default:
                Assert.True(JsonElement.DeepEquals(released, now), differs);
                break;
        }
    }

    /// <summary>Readings measured afresh from the same FIDs agree with the release's in all that an alarm rests on.</summary>
    public static void Readings(string releasedJsonLines, IReadOnlyList<JsonElement> now)
    {
        var released = JsonLines(releasedJsonLines);
        Assert.Equal(released.Length, now.Count);
        Assert.All(released, (reading, index) =>
        {
            foreach (var name in (string[])["index", "timeS", "status", "waterSource", "cem43IsLowerBound"])
            {
                Compare(name, tolerance: 0);
            }

            Compare("cem43Min", DoseTolerance);
            foreach (var name in (string[])["temperatureC", "trackedC"])
            {
                var was = reading.GetProperty(name);
                Compare(name, was.ValueKind == JsonValueKind.Number ? ToleranceC / was.GetDouble() : 0);
            }

            void Compare(string name, double tolerance) =>
                Values(reading.GetProperty(name), now[index].GetProperty(name), tolerance, name);
        });
    }
}
