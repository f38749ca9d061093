namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>Paths that a person typed into a table or an exam file.</summary>
internal static class TypedPath
{
    /// <summary>Relative to the file that holds it, and with either kind of slash.</summary>
    public static string Resolve(string typed, string holder)
    {
        var folder = Path.GetDirectoryName(holder) ?? "";
        var asTyped = Path.Combine(folder, typed.Replace('\0', ' '));
        return Path.Exists(asTyped) ? asTyped : Path.Combine(folder, typed.Replace('\0', ' ').Replace('\\', '/'));
    }
}
