using static ThermoMonitor.Daemon.Tests.Release.ReleaseFiles;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>The commands read the release's data folder as the release did.</summary>
public sealed class StoredSessionTests : IDisposable
{
    private readonly ReleaseFiles _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task The_sessions_are_listed() =>
        AsReleased.Values(ExpectedJson("sessions.json"), (await _files.SessionsAsync("list", "--json")).Json());

    [Theory]
    [InlineData(Heating)]
    [InlineData(Peak)]
    [InlineData(Killed)]
    public async Task A_session_shows_and_exports_what_was_stored(string session)
    {
        var shown = (await _files.SessionsAsync("show", session, "--json")).Json();
        var exported = AsReleased.JsonLines((await _files.SessionsAsync("export", session, "--format", "jsonl")).Output);

        AsReleased.Values(ExpectedJson($"{session}.json"), shown);
        Assert.Equal(_files.Recording(session), shown.GetProperty("recording").GetString());
        var stored = AsReleased.JsonLines(Expected($"{session}.jsonl"));
        Assert.Equal(stored.Length, exported.Length);
        Assert.All(stored, (reading, index) => AsReleased.Values(reading, exported[index]));
    }

    [Fact]
    public async Task Each_row_of_a_CSV_export_begins_as_it_did()
    {
        var rows = (await _files.SessionsAsync("export", Heating)).Output.ReplaceLineEndings("\n").TrimEnd().Split('\n');

        var released = Expected($"{Heating}.csv").TrimEnd().Split('\n');
        Assert.Equal(released.Length, rows.Length);
        Assert.All(released, (row, index) => Assert.StartsWith($"{row},", $"{rows[index]},"));
    }

    [Theory]
    [InlineData(Heating)]
    [InlineData(Peak)]
    [InlineData(Killed)]
    public async Task A_recording_analyses_to_the_readings_of_its_session(string session)
    {
        (await Cli.RunAsync("analyze", _files.Recording(session), "--readings", _files["again.jsonl"], "--json")).Json();

        AsReleased.Readings(Expected($"{session}.jsonl"), AsReleased.JsonLines(File.ReadAllText(_files["again.jsonl"])));
    }
}
