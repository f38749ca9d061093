using System.Text;

namespace ThermoMonitor.Daemon.Tests.Commands.CommandLine;

public sealed class UsageTests
{
    [Fact]
    public async Task The_bare_command_prints_the_help()
    {
        var bare = await Cli.RunAsync();

        Assert.Equal(await Cli.RunAsync("--help"), bare);
        Assert.Contains("analyze", bare.Output);
    }

    [Theory]
    [InlineData("analyse scan.rda", "Did you mean 'analyze'?")]
    [InlineData("sessions lsit", "Did you mean 'list'?")]
    [InlineData("analyze scan.rda --watr water.rda", "Did you mean '--water'?")]
    [InlineData("precision --jsno", "Did you mean '--json'?")]
    [InlineData("sessions list --data=x", "Did you mean '--data-dir'?")]
    [InlineData("frobnicate", "no command 'frobnicate'. Add --help")]
    [InlineData("precision -- -odd.rda", "No such file")]
    public async Task A_mistyped_name_gets_the_one_that_it_resembles(string line, string advice)
    {
        var result = await Cli.RunAsync(line.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(advice, result.Error);
    }

    [Fact]
    public async Task Help_offers_a_profile_only_where_it_acts_and_with_its_true_default()
    {
        var demo = (await Cli.RunAsync("demo", "--help")).Output;

        Assert.DoesNotMatch("default: research|local data", demo);
        Assert.Contains("--profile", demo);
        Assert.Contains("--profile", (await Cli.RunAsync("analyze", "--help")).Output);
        Assert.DoesNotContain("--profile", (await Cli.RunAsync("precision", "--help")).Output);
        Assert.Contains("No such file", (await Cli.RunAsync("precision", "absent.rda", "--profile", "ablation")).Error);
    }

    [Fact]
    public async Task A_table_in_a_Cyrillic_code_page_is_read_with_a_warning()
    {
        using var folder = new ScratchFolder();
        var table = "Фантом\ngain,signal\n40,638\n55,840\n70,983\n85,957\n100,677\n115,250\n";
        File.WriteAllBytes(folder.File("g.csv"), CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(table));
        var result = await Cli.RunAsync("sensitivity", folder.File("g.csv"), "--json");

        Assert.Equal(6, result.Json().GetProperty("points").GetInt32());
        Assert.Matches("g.csv: Line 1: .*UTF-8", result.Error);
    }
}
