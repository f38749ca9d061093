using Spectre.Console;

namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>Progress on standard error: a bar on a terminal, and nothing in a pipe or a log.</summary>
internal static class ProgressBar
{
    /// <summary>Runs work of <paramref name="steps"/> steps, which calls its argument, from any thread, after each.</summary>
    public static T Run<T>(string description, int steps, Func<Action, T> work) =>
        Console.IsErrorRedirected ? work(() => { }) : Show(description, steps, work);

    private static T Show<T>(string description, int steps, Func<Action, T> work) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(description), maxValue: Math.Max(steps, 1));
                return work(() => task.Increment(1));
            });
}
