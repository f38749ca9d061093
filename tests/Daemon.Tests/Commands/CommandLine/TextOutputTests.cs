using ThermoMonitor.Daemon.Commands.CommandLine;

namespace ThermoMonitor.Daemon.Tests.Commands.CommandLine;

public sealed class TextOutputTests
{
    [Fact]
    public void Warnings_carry_no_terminal_escapes()
    {
        using var output = new StringWriter { NewLine = "\n" };
        output.WriteWarnings(["a\e[2Jb\nc"]);
        Assert.Equal("Warning: a [2Jb c\n", output.ToString());
    }
}
