namespace ThermoMonitor.Acquisition.Core.Exports;

/// <summary>Reading for the formats that are small enough to take whole, and the errors they share.</summary>
internal static class WholeFile
{
    public static byte[] Read(string path, long limit = InputLimits.FileBytes)
    {
        InputLimits.CheckSize("A file", new FileInfo(path).Length, limit);
        return File.ReadAllBytes(path);
    }

    public static InputException Truncated(string evidence) =>
        new($"The file is truncated: {evidence}. Copy or export it again, and let the export finish.");

    /// <summary>A file's name without its extension, of which .gz is only a part.</summary>
    public static string Stem(string path) =>
        Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);

    /// <summary>The file in the same folder with this name, in any letter case; null if there is none.</summary>
    public static string? Beside(string path, string name)
    {
        var folder = Path.GetDirectoryName(path) ?? "";
        var exact = Path.Combine(folder, name);
        return File.Exists(exact)
            ? exact
            : Neighbours(path).FirstOrDefault(other => Path.GetFileName(other).Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public static IEnumerable<string> Neighbours(string path)
    {
        var folder = Path.GetDirectoryName(path) ?? "";
        return new DirectoryInfo(folder.Length == 0 ? "." : folder).EnumerateFiles("*", new EnumerationOptions())
            .Select(file => Path.Combine(folder, file.Name)).Order(StringComparer.Ordinal);
    }
}
