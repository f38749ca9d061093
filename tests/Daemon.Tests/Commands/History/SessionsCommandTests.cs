using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Commands.History;

public sealed class SessionsCommandTests(SharedDaemon shared)
{
    [Fact]
    public async Task A_session_is_listed_shown_and_exported_as_it_was_published()
    {
        using var folder = new ScratchFolder();
        var (daemon, heard) = await shared.WatchAsync("kept");
        using var _ = heard;
        await ScanAsync(daemon, Header("kept"), HeatAndCool);
        var id = (await heard.WaitAsync("session", "ended"))["session"]!;
        await Eventually.TrueAsync(
            async () => (await daemon.GetAsync($"api/sessions/{id}")).Contains("\"closed\""), () => daemon.Log);

        Assert.Matches($@"{id} +kept .* closed +30 ", (await SessionsAsync("list")).Output);
        var shown = (await SessionsAsync("show", id[..^1], "--json")).Json();
        Assert.Equal(45, shown.GetProperty("settings").GetProperty("alarms").GetProperty("temperatureHighC").GetDouble());
        Assert.Equal(
            heard.All.Where(message => message.Topic.Contains("/alarm/")).Select(alarm => alarm["id"]),
            shown.GetProperty("alarms").EnumerateArray().Select(alarm => alarm.GetProperty("id").GetString()));

        var lines = (await SessionsAsync("export", id, "--format", "jsonl")).Output.TrimEnd().Split('\n');
        Assert.Equal(heard.On("reading").Select(reading => reading.Json.GetRawText()), lines);
        var rows = (await daemon.GetAsync($"api/sessions/{id}/readings.csv"))
            .TrimEnd()
            .Split('\n')
            .Select(row => row.Split(','))
            .ToList();
        Assert.Equal((31, heard.On("reading")[0]["trackedC"]), (rows.Count, rows[1][Array.IndexOf(rows[0], "trackedC")]));

        await SessionsAsync("export", id, "--out", folder.File("scan.nii.gz"));
        Assert.Equal(
            HeatAndCool.Simulate(seed: 7).Recording.Readouts.Select(readout => readout.Samples.ToArray()),
            RecordingReader.Open(folder.File("scan.nii.gz")).Readouts.Select(readout => readout.Samples.ToArray()));
    }

    [Fact]
    public async Task An_unknown_session_exits_2()
    {
        var result = await SessionsAsync("show", "nothing");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("no session 'nothing'", result.Error);
    }

    private Task<CliResult> SessionsAsync(params string[] arguments) =>
        Cli.RunAsync(["sessions", .. arguments, "--data-dir", shared.DataDir]);
}
