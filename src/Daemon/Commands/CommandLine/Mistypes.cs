using System.CommandLine;
using System.CommandLine.Parsing;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>Finds a command or option that does not exist, and what it was meant to be.</summary>
internal static class Mistypes
{
    /// <summary>Null if every command and option is known.</summary>
    public static string? Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.Action is { ClearsParseErrors: true })
        {
            return null;
        }

        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [[not '-', ..] word, ..])
        {
            return $"There is no command '{word}'.{Suggest(word, command.Subcommands.Select(each => each.Name))}";
        }

        // The parser hands an unknown option to whichever argument has room. After "--" it is meant for one.
        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        var stray = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => arguments.Contains(token) || parsed.UnmatchedTokens.Contains(token.Value))
            .Select(token => token.Value).FirstOrDefault(text => LooksLikeOption(text) && !Path.Exists(text))?.Split('=')[0];
        var inherited = Ancestors(command).SelectMany(parent => parent.Options).Where(option => option.Recursive);
        var options = command.Options.Concat(inherited).Where(option => !option.Hidden).Select(option => option.Name);
        return stray is null ? null : $"There is no option '{stray}'.{Suggest(stray, options)}";
    }

    private static IEnumerable<Command> Ancestors(Command command) =>
        command.Parents.OfType<Command>().SelectMany(parent => Ancestors(parent).Prepend(parent));

    private static bool LooksLikeOption(string text) =>
        text.StartsWith('-') && text.TrimStart('-') is [var first, ..] && char.IsLetter(first);

    private static string Suggest(string typed, IEnumerable<string> known) =>
        Spelling.Likely(typed, known) is { } meant ? $" Did you mean '{meant}'?" : "";
}
