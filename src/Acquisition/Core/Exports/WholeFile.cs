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
            : WithStem(path, Stem(name)).FirstOrDefault(
                other => Path.GetFileName(other).Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The files in the same folder with this stem, in any letter case.</summary>
    public static IEnumerable<string> WithStem(string path, string stem) => Paths(path, FolderListing.Around(path).ByStem[stem]);

    public static IEnumerable<string> Neighbours(string path) => Paths(path, FolderListing.Around(path).Names);

    private static IEnumerable<string> Paths(string path, IEnumerable<string> names)
    {
        var folder = Path.GetDirectoryName(path) ?? "";
        return names.Select(name => Path.Combine(folder, name));
    }
}
