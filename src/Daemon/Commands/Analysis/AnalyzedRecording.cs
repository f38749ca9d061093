using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Commands.Analysis;

/// <summary>A recording put through the daemon's engine and alarm rules, with no network and no clock.</summary>
internal sealed record AnalyzedRecording
{
    /// <summary>The path as the user gave it.</summary>
    public required string Input { get; init; }

    public required SessionHeader Header { get; init; }

    /// <summary>The engine's summary, with the reader's notes at the head of its warnings.</summary>
    public required ScanSummary Summary { get; init; }

    public required IReadOnlyList<Reading> Readings { get; init; }

    /// <summary>Every transition, in order.</summary>
    public required IReadOnlyList<Alarm> Alarms { get; init; }

    /// <summary>The engine as the last readout left it, for its spectrum.</summary>
    public required Thermometer Thermometer { get; init; }

    public static AnalyzedRecording Of(string input, string? water, ChosenSettings settings)
    {
        var recording = RecordingReader.Open(input, water);

        // A daemon names its recordings after their sessions, so their readings come out the same in this too.
        var session = WholeFile.Stem(Path.TrimEndingDirectorySeparator(Path.GetFullPath(input)));
        var panel = new AlarmPanel(settings.Monitor.Alarms);
        var (readings, alarms) = (new List<Reading>(), new List<Alarm>());
        var engine = new SessionEngine(session, recording.Header, settings.Thermometer)
        {
            LimitsChanged = limits => alarms.AddRange(panel.ChangeLimits(limits, null)),
        };
        engine.Play(EventInput.Among(recording, input), reading =>
        {
            readings.Add(reading);
            alarms.AddRange(panel.Observe(reading));
        });
        alarms.AddRange(panel.EndScan());
        return new AnalyzedRecording
        {
            Input = input,
            Header = recording.Header,
            Summary = engine.Summarize(recording.Notices),
            Readings = readings,
            Alarms = alarms,
            Thermometer = engine.Thermometer,
        };
    }

    /// <exception cref="NoResultException">The engine refused to give a temperature.</exception>
    public AnalyzedRecording RequireResult() =>
        Summary.Refusal is { } refusal ? throw new NoResultException($"{Input}: {refusal}") : this;
}
