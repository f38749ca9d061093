using System.CommandLine;
using ThermoMonitor.Daemon.Common;

namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>Options whose value is one of an enum's written names.</summary>
internal static class Choice
{
    /// <summary>An option that is null when it is not given.</summary>
    public static Option<T?> Option<T>(string name, string description) where T : struct, Enum => new(name)
    {
        Description = description,
        HelpName = Names.List(typeof(T), "|"),
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            var value = Names.Parse<T>(text);
            if (value is null)
            {
                result.AddError($"{name} cannot be '{text}'. Use {Names.List(typeof(T))}.");
            }

            return value;
        },
    };
}
