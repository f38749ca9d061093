using System.CommandLine;
using System.CommandLine.Parsing;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>Options whose numbers must lie in a range. Each is null when it is not given.</summary>
internal static class NumberOptions
{
    public static Option<double?> One(string name, string helpName, string description, double least, double most) => new(name)
    {
        HelpName = helpName,
        Description = description,
        CustomParser = result => Parse(result, name, result.Tokens[0].Value, least, most),
    };

    public static Option<int?> Count(string name, string description, int least, int most) => new(name)
    {
        HelpName = "N",
        Description = description,
        CustomParser = result => (int)Parse(result, name, result.Tokens[0].Value, least, most, whole: true),
    };

    /// <summary>A list with commas between its numbers.</summary>
    public static Option<double[]?> List(string name, string helpName, string description, double least, double most) => new(name)
    {
        HelpName = helpName,
        Description = description,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => [.. result.Tokens[0].Value.Split(',').Select(text => Parse(result, name, text, least, most))],
    };

    /// <summary>The parser makes an empty list of one that was not given.</summary>
    public static double[]? GetList(this ParseResult parsed, Option<double[]?> option) =>
        parsed.GetValue(option) is { Length: > 0 } list ? list : null;

    private static double Parse(ArgumentResult result, string name, string text, double least, double most, bool whole = false)
    {
        if (TypedNumber.Parse(text) is { } value && value >= least && value <= most && (!whole || double.IsInteger(value)))
        {
            return value;
        }

        result.AddError(
            $"{name} cannot be '{text}'. Give a {(whole ? "whole " : "")}number from {least:0.######} to {most:0.######}.");
        return least;
    }
}
