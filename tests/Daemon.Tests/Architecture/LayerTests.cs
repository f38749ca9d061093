using System.Text.RegularExpressions;

namespace ThermoMonitor.Daemon.Tests.Architecture;

public sealed class LayerTests
{
    // A layer uses only those to its left. Those that share a place know nothing of each other, nor do the folders under a "/*".
    private static readonly Dictionary<string, string[][]> Layers = new()
    {
        ["Thermometry"] =
            [["Model"], ["Numerics"], ["Preprocessing"], ["Fitting"], ["Spectra"], ["Temperature", "B1"], ["Engine"],
                ["Studies"]],
        ["Acquisition"] = [["Core"], ["Formats/*"], ["Opening"], ["Simulation"]],
        ["Daemon"] = [["Common"], ["Settings"], ["Alarms"], ["Sessions"], ["Inputs/*", "Outputs"], ["Commands"], [""]],
    };

    public static TheoryData<string> Projects => [.. Layers.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_layer_uses_only_those_to_its_left(string project)
    {
        var uses = SourceMap.Uses.Where(use => use.Project == project).ToList();

        Assert.NotEmpty(uses);
        var wrong = uses.Where(use => !IsAllowed(use)).Select(use => $"{use.From} -> {use.To} ({use.Evidence})").Distinct().ToList();
        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_use_each_other_in_a_circle(string project)
    {
        var uses = SourceMap.Uses.Where(use => use.Project == project).DistinctBy(use => (use.From, use.To)).ToList();

        // What no circle passes through can be peeled off from one end or the other.
        for (var before = 0; before != uses.Count;)
        {
            before = uses.Count;
            uses = uses.FindAll(use => uses.Exists(next => next.From == use.To) && uses.Exists(last => last.To == use.From));
        }

        Assert.Empty(uses);
    }

    [Theory]
    [InlineData("Thermometry", "Model", "Engine")]
    [InlineData("Thermometry", "B1", "Temperature/Level")]
    [InlineData("Acquisition", "Formats/Rda", "Formats/Dicom")]
    [InlineData("Daemon", "Sessions", "Outputs/Mqtt")]
    public void The_rule_forbids_what_it_should(string project, string from, string to) =>
        Assert.False(IsAllowed(new(project, from, to, "")));

    [Fact]
    public void The_use_of_a_public_type_is_seen_though_it_needs_no_import() =>
        Assert.Contains(
            new FolderUse("Thermometry", "Studies/Precision", "Engine", "PrecisionStudy uses Thermometer"), SourceMap.Uses);

    [Fact]
    public void Namespaces_follow_folders_and_no_import_is_hidden()
    {
        Assert.Empty(SourceMap.Files
            .Where(file => file.Folder != "" && file.Namespace != file.FolderNamespace && !file.Text.Contains("\npublic "))
            .Select(file => file.Name));
        Assert.Empty(SourceMap.Files.Where(file => file.Text.Contains("global using")).Select(file => file.Name));
    }

    [Fact]
    public void Test_folders_mirror_the_source()
    {
        string[] ownFolders = ["", "Architecture", "Fixtures", "Live", "Release"];
        var strays =
            from test in SourceMap.Under("tests")
            where !ownFolders.Contains(test.Folder.Split('/')[0])
            where !SourceMap.Files.Any(file => $"{file.Project}.Tests" == test.Project && IsWithin(file.Folder, test.Folder))
            select $"{test.Project}/{test.Folder}";

        Assert.Empty(strays.Distinct());
    }

    [Theory]
    [InlineData(@"""[^""\n]*--[a-z]", "a command-line option")]
    [InlineData(
        @"\b(File|Directory|Console|DateTime|DateTimeOffset|Stopwatch|Thread|Task|Parallel)\.[A-Z]", "I/O, a clock or a thread")]
    public void The_science_knows_nothing_of_its_surroundings(string pattern, string what) => Assert.Empty(SourceMap.Files
        .Where(file => file.Project == "Thermometry" && Regex.IsMatch(file.Text, pattern))
        .Select(file => $"{file.Name} has {what}"));

    private static bool IsAllowed(FolderUse use)
    {
        var (from, to) = (Place(use.Project, use.From), Place(use.Project, use.To));
        return from.Unit == to.Unit || to.Rank < from.Rank;
    }

    private static (int Rank, string Unit) Place(string project, string folder)
    {
        var parts = folder.Split('/');
        var rank = Array.FindIndex(Layers[project], layers => layers.Contains(parts[0]) || layers.Contains($"{parts[0]}/*"));
        Assert.True(rank >= 0, $"{project}/{folder} is in no layer.");
        return (rank, Layers[project][rank].Contains(parts[0]) ? parts[0] : string.Join('/', parts.Take(2)));
    }

    private static bool IsWithin(string folder, string parent) => $"{folder}/".StartsWith($"{parent}/", StringComparison.Ordinal);
}
