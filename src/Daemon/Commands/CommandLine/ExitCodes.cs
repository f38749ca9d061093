using System.Collections.Concurrent;
using System.CommandLine;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Commands.CommandLine;

/// <summary>Turns the outcome of a command into its exit code and, where it failed, one message.</summary>
internal static class ExitCodes
{
    public const int Done = 0;
    public const int Bug = 1;
    public const int BadInput = 2;
    public const int NoResult = 3;

    public static async Task<int> RunAsync(RootCommand root, string[] arguments)
    {
        // Response files are off so that a path may begin with '@'.
        var parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if ((Mistypes.Describe(parsed)
            ?? string.Join(" ", parsed.Errors.Select(error => error.Message))) is { Length: > 0 } causes)
        {
            return Fail(BadInput, $"{causes} Add --help to see the usage.");
        }

        // A file may be read more than once.
        var doubts = new ConcurrentDictionary<Notice, bool>();
        TextDecoding.Doubted += doubt =>
        {
            if (doubts.TryAdd(doubt, true))
            {
                Console.Error.WriteLine($"thermomonitor: warning: {doubt.Text}");
            }
        };
        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (InputException error)
        {
            return Fail(BadInput, error.Message);
        }
        catch (NoResultException error)
        {
            return Fail(NoResult, error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Fail(BadInput, $"{error.Message} Check the path, its permissions and the free space.");
        }
        catch (OperationCanceledException)
        {
            return Fail(130, "Interrupted.");
        }
        catch (Exception error)
        {
            return Fail(Bug, $"This is a bug in ThermoMonitor; please report it.{Environment.NewLine}{error}");
        }
    }

    private static int Fail(int code, string message)
    {
        Console.Error.WriteLine($"thermomonitor: {message}");
        return code;
    }
}
