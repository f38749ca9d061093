using System.Text.RegularExpressions;

namespace ThermoMonitor.Daemon.Tests.Release;

public sealed class CommandLineSurfaceTests
{
    [Fact]
    public async Task Every_released_command_argument_option_and_choice_is_in_the_help_or_still_accepted()
    {
        var found = await ReadHelpAsync([]);

        // A command that ignores --profile no longer offers it, and must get past it to its missing input.
        foreach (var line in Surface.Released("commands.txt").Except(found).ToList())
        {
            if (line.Split(' ') is [_, var command, "--profile", "=", var choice]
                && (await Cli.RunAsync(command, "--profile", choice)).Error is var error
                && error.Contains("required", StringComparison.OrdinalIgnoreCase) && !error.Contains("--profile")
                && !error.Contains(choice))
            {
                found.AddRange([line, $"thermomonitor {command} --profile"]);
            }
        }

        Surface.IsKept("commands.txt", found);
    }

    private static async Task<List<string>> ReadHelpAsync(string[] command)
    {
        var help = (await Cli.RunAsync([.. command, "--help"])).Output.ReplaceLineEndings("\n");
        var name = string.Join(' ', command.Prepend("thermomonitor"));
        List<string> found = [name];
        foreach (var (index, argument) in Matches(Section(help, "Usage").Single(), @"<[^>]+>(\.\.\.)?").Index())
        {
            found.Add($"{name} argument {index + 1} {argument}");
        }

        // An argument's choices are told in free words, such as the scenarios of 'simulate'.
        foreach (var (index, row) in Section(help, "Arguments").Index())
        {
            found.AddRange(Matches(row, "[a-z][a-z-]+").Select(word => $"{name} argument {index + 1} = {word}"));
        }

        foreach (var syntax in Section(help, "Options").Select(row => row.Split("  ")[0]))
        {
            var choices = Matches(syntax, "(?<=[<|])[a-z][a-z0-9-]*(?=[|>])");
            foreach (var option in Matches(syntax, @"(?<=^|, )-[^\s,]+"))
            {
                found.AddRange([$"{name} {option}", .. choices.Select(choice => $"{name} {option} = {choice}")]);
            }
        }

        foreach (var row in Section(help, "Commands"))
        {
            found.AddRange(await ReadHelpAsync([.. command, row.Split(' ')[0]]));
        }

        return found;
    }

    private static IEnumerable<string> Section(string help, string title) =>
        help.Split('\n').SkipWhile(line => line != $"{title}:").Skip(1).TakeWhile(line => line != "").Select(line => line.Trim());

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Value);
}
