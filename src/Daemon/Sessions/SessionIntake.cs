using System.Security.Cryptography;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>The one door by which any source, socket or folder, starts a session.</summary>
internal sealed class SessionIntake(ScannerRegistry scanners, NameClaims names, ChosenSettings settings, SessionServices services)
{
    private static readonly TimeSpan SinkPatience = TimeSpan.FromMilliseconds(250);

    /// <summary>Starts a session. The caller adds its inputs, and must call <see cref="LiveSession.EndAsync"/>.</summary>
    /// <param name="header">What the source said before its first readout.</param>
    /// <param name="silenceLimit">How long the source may be silent, where three TR is not the measure.</param>
    /// <param name="link">The source's connection, if it has one.</param>
    public async Task<LiveSession> OpenAsync(SessionHeader header, TimeSpan? silenceLimit = null, ScannerLink? link = null)
    {
        header = header with { PatientKey = header.PatientDigest is { } digest ? services.Journal.KeyOfPatient(digest) : null };
        var scanner = await names.ClaimAsync(header, link);
        try
        {
            return await StartAsync(scanner, header, silenceLimit, link);
        }
        catch
        {
            scanners.Release(scanner);
            throw;
        }
    }

    private async Task<LiveSession> StartAsync(
        MonitoredScanner scanner, SessionHeader header, TimeSpan? silenceLimit, ScannerLink? link)
    {
        var now = services.Time.GetUtcNow();
        var id = $"{now:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";
        var exam = Exam.For(id, header, await scanner.Exam) with { ScannerIdentity = scanner.Identity };
        var info = new SessionInfo { Session = id, Scanner = scanner.Name, Exam = exam.Id, StartedAt = now };

        // Even a first scan records what it carried in, which is nothing: so a replay never joins a live exam.
        // The engine starts from those same bytes, and therefore gives the readings that a replay will.
        var carried = (exam.State ?? ExamState.Empty).ToBytes();
        header = header with { Exam = ExamState.FromBytes(carried) };
        var engine = new SessionEngine(id, header, settings.Thermometer);
        var recorder = services.Journal.Record(id, header);
        var silence = new SilenceTimer(header.Scan.RepetitionTimeS, silenceLimit, services.Time);
        var session = new LiveSession(info, exam, scanner, engine, recorder, silence, services) { Link = link };
        scanner.Begin(session);
        var announced = services.Announcer.Started(info, header.ProtocolName, exam, scanner.Setup.Limits);

        // Readings take a faster lane, and should not overtake the start of their session.
        await announced.WaitAsync(SinkPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return session;
    }
}

/// <summary>What every session of a daemon works with.</summary>
internal sealed record SessionServices(
    ScannerRegistry Scanners,
    Announcer Announcer,
    ISessionJournal Journal,
    TimeProvider Time,
    ILogger<LiveSession> Logger);
