using System.Text.Json.Nodes;
using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Commands.Replaying;

public sealed class ReplayCommandTests(SharedDaemon shared)
{
    [Theory]
    [InlineData("philips-3t-brain")]
    [InlineData("siemens-7t-brain-4-coils")]
    [InlineData("siemens-3t-brain-series")]
    public async Task A_replayed_export_gives_the_readings_of_analyze_to_the_last_bit(string set)
    {
        using var folder = new ScratchFolder();
        var path = Prerequisite.SharedData($"real/{set}");
        var (daemon, heard) = await shared.WatchAsync(set);
        using var _ = heard;

        (await Cli.RunAsync("analyze", path, "--readings", folder.File("r.jsonl"), "--json")).Json();
        var sent = (await Cli.RunAsync(
            "replay", path, "--to", $"127.0.0.1:{daemon.MrdPort}", "--speed", "max", "--scanner", set, "--json")).Json();
        Assert.Equal(sent.GetProperty("warnings").GetArrayLength(), sent.GetProperty("warningCodes").GetArrayLength());

        var offline = File.ReadAllLines(folder.File("r.jsonl"));
        await heard.WaitAsync("reading", nth: offline.Length);
        Assert.Equal(
            offline.Select(WithoutSession), heard.On("reading").Select(reading => WithoutSession(reading.Json.GetRawText())));
    }

    [Theory]
    [InlineData("--speed", "0")]
    [InlineData("--to", "host:port")]
    public async Task A_bad_option_exits_2(string option, string value)
    {
        var result = await Cli.RunAsync("replay", "scan.mrd", option, value);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains($"{option} cannot be", result.Error);
    }

    private static string WithoutSession(string json)
    {
        var reading = JsonNode.Parse(json)!.AsObject();
        reading.Remove("session");
        return reading.ToJsonString();
    }
}
