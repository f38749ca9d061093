using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Tests.Live;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Sessions;

public sealed class ExamTests(SharedDaemon shared)
{
    [Theory]
    [InlineData("study", null, "p", "p", true)]
    [InlineData(null, "frame", "p", "p", true)]
    [InlineData("study", "other", null, null, true)]
    [InlineData(null, null, "p", "p", false)]
    [InlineData("other", "other", "p", "p", false)]
    [InlineData("study", "frame", "p", "q", false)]
    [InlineData("study", "frame", "p", null, false)]
    [InlineData("study", null, Exam.ForgottenPatient, "p", false)]
    [InlineData(null, "frame", Exam.ForgottenPatient, "p", true)]
    public void An_exam_needs_a_shared_id_and_one_patient(
        string? study, string? frame, string? before, string? now, bool continues)
    {
        var header = new SessionHeader(new(127)) { StudyKey = study, FrameKey = frame, PatientKey = now };

        Assert.Equal(continues ? "first" : "second", Exam.For("second", header, new("first", "study", "frame", before)).Id);
    }

    [Fact]
    public async Task Dose_and_alarms_carry_to_the_next_scan_and_never_to_the_next_patient()
    {
        var (daemon, heard) = await shared.WatchAsync("dose");
        using var _ = heard;
        var scan = Steady(46.5, transients: 8);

        await ScanAsync(daemon, Header("dose", study: "1", patient: "first"), scan);
        await ScanAsync(daemon, Header("dose", study: "1", patient: "first"), scan);
        await heard.WaitAsync("session", "ended", nth: 2);
        Assert.Equal(["active"], heard.States("temperature-high"));
        await ScanAsync(daemon, Header("dose", study: "1", patient: "second"), scan);
        await heard.WaitAsync("session", "ended", nth: 3);

        var doses = heard.On("reading")
            .Chunk(8)
            .Select(readings => readings[^1].Json.GetProperty("cem43Min").GetDouble())
            .ToArray();
        Assert.InRange(doses[1] / doses[0], 1.9, 2.3);
        Assert.Equal(doses[0], doses[2]);
        Assert.Equal(["active", "cleared", "active"], heard.States("temperature-high"));
    }

    [Fact]
    public async Task Scans_sent_without_waiting_for_the_answer_stay_one_exam()
    {
        var (daemon, heard) = await shared.WatchAsync("hasty");
        using var _ = heard;
        using var readout = Steady(37, transients: 1).Simulate(1).Recording.Readouts.Last();
        byte[] scan = [.. Header("hasty", study: "1"), .. Bytes(w => w.WriteReadout(readout)), .. Bytes(w => w.WriteClose())];
        using TestScanner first = new(daemon.MrdPort), second = new(daemon.MrdPort);

        await first.SendAsync(scan);
        await second.SendAsync(scan);
        await heard.WaitAsync("session", "ended", nth: 2);

        Assert.Single(heard.On("session").DistinctBy(session => session["exam"]));
    }

    [Fact]
    public async Task A_water_scan_and_a_gain_series_serve_the_next_scan_and_its_replay()
    {
        var (daemon, heard) = await shared.WatchAsync("carry");
        using var _ = heard;
        var readouts = (Steady(35) with { Water = WaterSource.Held, TransmitReference = 2.8 }).Simulate(3).Recording.Readouts;
        foreach (var transients in (bool[])[false, true])
        {
            using var scanner = new TestScanner(daemon.MrdPort);
            await scanner.SendAsync(Header("carry", frame: "1.2.3"));
            await scanner.SendAsync(readouts.Where(readout => readout.Kind == ReadoutKind.Transient == transients));
            await scanner.CloseAsync();
        }

        var ended = await heard.WaitAsync("session", "ended", nth: 2);
        await SendFileAsync(daemon, Path.Combine(shared.DataDir, "recordings", $"{ended["session"]}.mrd"));
        await heard.WaitAsync("session", "ended", nth: 3);

        Assert.Equal(35, ended.Json.GetProperty("summary").GetProperty("temperatureC").GetDouble(), 0.3);
        Assert.Equal(2.8, heard.On("sensitivity")[^1].Json.GetProperty("transmitReference").GetDouble(), 0.042);
        var readings = heard.On("reading")
            .Select(reading => reading.Json.GetRawText().Replace(reading["session"]!, ""))
            .ToArray();
        Assert.Equal(24, readings.Length);
        Assert.Equal(readings[..12], readings[12..]);
    }
}
