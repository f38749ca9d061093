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
        Assert.Equal(["active", "latched", "active"], heard.States("temperature-high"));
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

    [Fact]
    public async Task A_scanner_that_stalls_and_reconnects_keeps_its_name_and_dose()
    {
        var (daemon, heard) = await shared.WatchAsync("stall");
        using var _ = heard;
        var header = Header("stall", study: "1", patient: "p", trMs: 1000);
        var scan = Steady(44, 8) with { RepetitionTimeS = 1 };
        using var stalled = await StartAsync(daemon, header, scan);
        var before = await heard.WaitAsync("reading", nth: 8);

        await ScanAsync(daemon, header, scan);

        Assert.Contains("taken over", await stalled.AnswerAsync());
        await heard.WaitAsync("session", "ended", nth: 2);
        Assert.Single(heard.On("session").DistinctBy(session => session["exam"]));
        Assert.InRange(Dose(heard.On("reading")[^1]) / Dose(before), 1.8, 2.2);
        Assert.Equal(["active", "cleared"], heard.States("signal-lost"));

        static double Dose(Heard reading) => reading.Json.GetProperty("cem43Min").GetDouble();
    }

    [Fact]
    public async Task A_connection_that_is_still_scanning_is_not_taken_over()
    {
        var (daemon, heard) = await shared.WatchAsync("pair-2");
        using var _ = heard;
        var header = Header("pair", study: "1", trMs: 600_000);
        using var first = await StartAsync(daemon, header, Steady(37, 1));
        using var second = await StartAsync(daemon, header, Steady(37, 1));

        foreach (var readout in Steady(37, 400).Simulate(2).Recording.Readouts.TakeWhile(_ => heard.All.Count == 0))
        {
            await first.SendAsync([readout]);
            await Task.Delay(200, Eventually.Cancellation);
        }

        await heard.WaitAsync("reading");
        Assert.Empty(await first.CloseAsync());
    }

    [Theory]
    [InlineData("queue", "1")]
    [InlineData("no-ids", null)]
    public async Task Scans_opened_back_to_back_keep_their_name_and_order(string name, string? study)
    {
        var (daemon, heard) = await shared.WatchAsync(name);
        using var _ = heard;
        using var readout = Steady(37, transients: 1).Simulate(1).Recording.Readouts.Last();
        var fid = Bytes(writer => writer.WriteReadout(readout));
        int[] lengths = [5, 1, 4, 2, 3];
        var scanners = new List<TestScanner>();
        foreach (var length in lengths)
        {
            scanners.Add(new(daemon.MrdPort));
            await scanners[^1].SendAsync([.. Header(name, study), .. Enumerable.Repeat(fid, length).SelectMany(b => b), 4, 0]);
        }

        await heard.WaitAsync("session", "ended", nth: lengths.Length);
        scanners.ForEach(scanner => scanner.Dispose());
        Assert.Equal(lengths, heard.On("reading").CountBy(reading => reading["session"]!).Select(count => count.Value));
    }

    [Fact]
    public async Task An_adjustment_scan_is_no_session_and_water_references_alone_are_an_alarm()
    {
        var (daemon, heard) = await shared.WatchAsync("habits");
        using var _ = heard;
        await ScanAsync(daemon, Header("habits", protocol: "AdjCoilSens"), Steady(37, 2));
        using var scanner = new TestScanner(daemon.MrdPort);
        await scanner.SendAsync(Header("habits"));

        await scanner.SendAsync(Steady(37, 14).Simulate(1).Recording.Readouts.Select((readout, index) =>
        {
            readout.Kind = index < 4 ? readout.Kind : ReadoutKind.WaterReference;
            return readout;
        }));

        Assert.Contains("not being monitored", (await heard.WaitAsync("signal-poor", "active"))["message"]);
        Assert.Single(heard.On("session"));
    }

    [Fact]
    public async Task A_late_acknowledgement_does_not_silence_the_next_patients_alarm()
    {
        var (daemon, heard) = await shared.WatchAsync("late");
        using var _ = heard;
        await ScanAsync(daemon, Header("late"), Steady(46.5, 2));
        await ScanAsync(daemon, Header("late"), Steady(46.5, 2));
        var second = await heard.WaitAsync("temperature-high", "active", nth: 2);

        await heard.AcknowledgeAsync("late", await heard.WaitAsync("temperature-high", "active"));
        await ScanAsync(daemon, Header("late"), Steady(37, 2));
        await heard.AcknowledgeAsync("late", second);

        await heard.WaitAsync("temperature-high", "cleared");
        Assert.Equal(["active", "latched", "active", "latched", "cleared"], heard.States("temperature-high"));
    }
}
