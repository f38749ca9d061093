using System.Reflection;
using System.Text.Json.Serialization;

namespace ThermoMonitor.Daemon.Common;

/// <summary>The written names of choices, one spelling for JSON, settings and options alike.</summary>
internal static class Names
{
    /// <summary>The name that the value has in JSON, such as <c>a-over-sigma</c>.</summary>
    public static string Name<T>(this T value) where T : struct, Enum => Cache<T>.Names[value];

    public static T? Parse<T>(string text) where T : struct, Enum => (T?)Parse(typeof(T), text);

    public static object? Parse(Type type, string text) =>
        Fields(type).FirstOrDefault(field => Match(NameOf(field), text))?.GetValue(null);

    public static string List(Type type, string separator = ", ") => string.Join(separator, Fields(type).Select(NameOf));

    /// <summary>Whether two names differ only in letter case and word separators.</summary>
    public static bool Match(string first, string second) => Fold(first) == Fold(second);

    private static string Fold(string name) => name.Replace("-", "").Replace("_", "").Replace(" ", "").Trim().ToUpperInvariant();

    private static FieldInfo[] Fields(Type type) => type.GetFields(BindingFlags.Public | BindingFlags.Static);

    private static string NameOf(FieldInfo field) =>
        field.GetCustomAttribute<JsonStringEnumMemberNameAttribute>()?.Name ?? field.Name.ToLowerInvariant();

    private static class Cache<T> where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Names = Fields(typeof(T)).ToDictionary(f => (T)f.GetValue(null)!, NameOf);
    }
}
