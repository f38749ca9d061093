using System.Text.Json;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>A scratch copy of what release 1.0 wrote, since even reading the database changes its files.</summary>
internal sealed class ReleaseFiles : IDisposable
{
    /// <summary>The first scan of the exam on <c>theatre</c>: it has the water reference, and raises temperature-high.</summary>
    public const string Heating = "20261221-030517-b9b20c10";

    /// <summary>The second scan of that exam: it carries in the reference and the dose, and raises dose-high.</summary>
    public const string Peak = "20261221-030518-cb948742";

    /// <summary>The scan on <c>nursery</c> in which the daemon was killed. It has a gain series.</summary>
    public const string Killed = "20261221-030521-2493b3cb";

    public ReleaseFiles()
    {
        foreach (var name in Names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
            File.Copy(Original(name), this[name]);
        }
    }

    public static IEnumerable<string> Names => Directory.EnumerateFiles(Original(""), "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Original(""), path).Replace('\\', '/'));

    public ScratchFolder Folder { get; } = new();

    public string DataDir => this["data"];

    public string this[string name] => Path.GetFullPath(Folder.File(name));

    public static string Original(string name) =>
        Path.Combine(Prerequisite.RepositoryRoot, "tests", "Daemon.Tests", "Release", "Fixtures", name);

    /// <summary>What the release printed.</summary>
    public static string Expected(string name) => File.ReadAllText(Original($"Expected/{name}"));

    public static JsonElement ExpectedJson(string name) => JsonElement.Parse(Expected(name));

    public string Recording(string session) => this[$"data/recordings/{session}.mrd"];

    public Task<CliResult> SessionsAsync(params string[] arguments) =>
        Cli.RunAsync(["sessions", .. arguments, "--data-dir", DataDir]);

    public void Dispose() => Folder.Dispose();
}
