using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Architecture;

/// <summary>One source file, and the folder under its project in which it lies.</summary>
internal sealed record SourceFile(string Project, string Folder, string Name, string Text)
{
    public string Namespace => Regex.Match(Text, @"^namespace (.*);", RegexOptions.Multiline).Groups[1].Value;

    public string FolderNamespace => $"ThermoMonitor.{Project}.{Folder.Replace('/', '.')}".TrimEnd('.');

    public IEnumerable<string> Types => Regex
        .Matches(Text, @"^(?:public|internal) (?:\w+ )*?(?:class|struct|enum|interface|record(?: struct)?) (\w+)",
            RegexOptions.Multiline)
        .Select(match => $"{Namespace}.{match.Groups[1].Value}");
}

/// <summary>One folder's use of another in the same project.</summary>
internal sealed record FolderUse(string Project, string From, string To, string Evidence);

/// <summary>
/// Which folders use which. Public types keep the root namespace wherever their files lie, so only the compiled code shows
/// their use; constants leave no trace in that, so only the <c>using</c> lines show theirs.
/// </summary>
internal static class SourceMap
{
    public static IReadOnlyList<SourceFile> Files { get; } = Under("src");

    public static IReadOnlyList<FolderUse> Uses { get; } = [.. Compiled().Concat(Imported()).Where(use => use.From != use.To)];

    public static List<SourceFile> Under(string top)
    {
        var root = Path.Combine(Prerequisite.RepositoryRoot, top);
        return
        [
            .. from path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
               let parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
               where parts[1] is not ("bin" or "obj")
               select new SourceFile(parts[0], string.Join('/', parts[1..^1]), parts[^1], File.ReadAllText(path)),
        ];
    }

    private static IEnumerable<FolderUse> Compiled()
    {
        var homes =
            Files.SelectMany(file => file.Types, (file, type) => (type, file)).DistinctBy(each => each.type).ToDictionary();
        SourceFile? Home(IType type) => homes.GetValueOrDefault(type.FullName.Split('+', '/', '`')[0]);
        var assemblies = new[] { typeof(Thermometer), typeof(Recording), typeof(Program) }.Select(type => type.Assembly);
        return
            from type in new ArchLoader().LoadAssemblies([.. assemblies]).Build().Types
            from target in type.Dependencies.SelectMany(
                use => use.TargetGenericArguments.Select(each => each.Type).Append(use.Target))
            let user = Home(type)
            let used = Home(target)
            where user is not null && user.Project == used?.Project
            select new FolderUse(user.Project, user.Folder, used.Folder, $"{type.Name} uses {target.Name}");
    }

    private static IEnumerable<FolderUse> Imported() =>
        from file in Files
        from Match match in Regex.Matches(file.Text, $@"^using ThermoMonitor\.{file.Project}\.(.*);", RegexOptions.Multiline)
        select new FolderUse(file.Project, file.Folder, match.Groups[1].Value.Replace('.', '/'), $"{file.Name}: {match.Value}");
}
