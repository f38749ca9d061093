using System.Text.Json;

namespace ThermoMonitor.Daemon.Tests;

public sealed class NoticesTests
{
    [Fact]
    public void Every_package_that_the_tool_carries_is_in_the_third_party_notices()
    {
        static string Read(string path) => File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, path));

        var named = Read("THIRD-PARTY-NOTICES").Split([' ', ',', '\n', '\r']).ToHashSet();
        var packages = JsonElement.Parse(Read("src/Daemon/packages.lock.json")).GetProperty("dependencies").GetProperty("net10.0")
            .EnumerateObject().Where(package => package.Value.GetProperty("type").GetString() != "Project");

        Assert.All(packages, package => Assert.True(
            named.Contains(package.Name) || named.Contains(Path.ChangeExtension(package.Name, null))
                || package.Name.StartsWith("SQLitePCLRaw.", StringComparison.Ordinal),
            package.Name));
    }
}
