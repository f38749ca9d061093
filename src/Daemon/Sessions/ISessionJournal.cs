using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>The output that keeps sessions through a crash. No call blocks; a task ends when its entry is safe.</summary>
internal interface ISessionJournal
{
    /// <summary>Why nothing can be kept just now, if so.</summary>
    string? Fault { get; }

    /// <summary>A digest of a patient's that may be kept, and is the same in the next run.</summary>
    string KeyOfPatient(string digest);

    /// <summary>Begins to record a session's inputs; null if they are not to be recorded.</summary>
    IInputRecorder? Record(string session, SessionHeader header);

    Task Started(SessionInfo session, string? protocol, Exam exam, ExamSetup setup);

    void Setup(string scanner, SetupInForce setup);

    void Event(string exam, SessionEvent noted);

    void ExamEnded(string scanner, Exam exam);

    void Reading(Reading reading, byte[] json);

    /// <summary>Keeps a transition, which a later run announces again unless it was <see cref="Delivered"/>.</summary>
    Task Alarm(string scanner, Alarm alarm, byte[] json);

    void Delivered(Alarm alarm);

    Task Ended(SessionInfo session, SpectrumView? spectrum, Exam? exam);
}

/// <summary>Keeps one session's inputs in order, so that it can be played again.</summary>
internal interface IInputRecorder
{
    /// <summary>Why the recording stopped early, if it did.</summary>
    string? Fault { get; }

    /// <summary>Whether an input has been written, which shows that the disk works.</summary>
    bool Proven { get; }

    /// <summary>Takes over the input, and never waits.</summary>
    void Add(SessionInput input);

    /// <summary>
    /// Holds back a sender that is far ahead of a working disk. A disk that has stalled ends the recording instead.
    /// </summary>
    ValueTask RoomAsync();

    /// <summary>Ends the recording; as complete only if the source said that it was.</summary>
    Task FinishAsync(bool closed);
}
