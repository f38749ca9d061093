namespace ThermoMonitor.Tests.Support;

/// <summary>Things outside the repository. A test that lacks one skips visibly, and fails when CI=true.</summary>
internal static class Prerequisite
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>The full path of a file or folder under <c>../shared/data</c>.</summary>
    public static string SharedData(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data", relativePath));
        Require(Path.Exists(path), $"../shared/data/{relativePath} is not here.");
        return path;
    }

    /// <summary>The full path of an installed program, such as mosquitto or chromium.</summary>
    public static string Program(string name)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Append("/usr/sbin");
        var path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} is not installed.");
        return path!;
    }

    private static void Require(bool present, string message)
    {
        Assert.False(!present && Environment.GetEnvironmentVariable("CI") == "true", message);
        Assert.SkipUnless(present, message);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ThermoMonitor.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}
