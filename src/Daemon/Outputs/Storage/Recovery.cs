using System.Text.Json;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Simulation.Replays;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>
/// Takes up what the last run left: undelivered and unresolved alarms, exams, and the sessions that it died in.
/// </summary>
internal sealed class Recovery(
    SessionArchive archive,
    ScannerRegistry scanners,
    Announcer announcer,
    ChosenSettings settings,
    ILogger<Recovery> logger) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            foreach (var (scanner, alarm) in archive.OutstandingAlarms())
            {
                scanners.FindOrAdd(scanner).Restore(alarm);
            }

            foreach (var (scanner, exam) in archive.RecentExams())
            {
                scanners.FindOrAdd(scanner).Exam = Task.FromResult<Exam?>(exam);
            }

            foreach (var session in archive.Unfinished().Select(archive.Find).OfType<StoredSession>())
            {
                Close(session);
            }
        }
        catch (Exception error) when (DataFolder.IsDiskFault(error) || error is JsonException or FormatException)
        {
            logger.RecoveryFailed(error.Message);
        }

        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private void Close(StoredSession stored)
    {
        var scanner = scanners.FindOrAdd(stored.Scanner);
        var ended = new SessionInfo
        {
            Session = stored.Session,
            Scanner = stored.Scanner,
            Exam = stored.Exam,
            StartedAt = stored.StartedAt,
            EndedAt = stored.Recording is null ? stored.StartedAt : File.GetLastWriteTimeUtc(stored.Recording),
            Outcome = SessionOutcome.Interrupted,
        };
        scanner.End(ended, "The daemon stopped in the middle of the scan.");

        // The replay may be long, so only this scanner's next session waits for it.
        var before = scanner.Exam;
        scanner.Exam = Task.Run(async () =>
        {
            var (summary, spectrum, state) = Replay(stored);
            var exam = await before;
            exam = exam?.Id == stored.Exam ? exam with { State = state ?? exam.State } : exam;
            _ = announcer.Ended(ended with { Summary = summary }, spectrum, exam);
            return exam;
        });
    }

    /// <summary>Rebuilds the summary and the exam's dose, if the engine is still set as it was.</summary>
    private SessionResult Replay(StoredSession stored)
    {
        if (stored.Recording is null || !StoredSettings.MeanTheSame(stored.Settings, stored.Calibration, settings))
        {
            return default;
        }

        try
        {
            var recording = RecordingReader.Open(stored.Recording);
            var engine = new SessionEngine(stored.Session, recording.Header, settings.Thermometer);
            engine.Play(ReadoutInput.AllOf(recording));
            return engine.Conclude([]);
        }
        catch (Exception error)
        {
            // This recording may be what the daemon died of, and must not stop it again.
            logger.RecoveryFailed(error.Message);
            return default;
        }
    }
}
