using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition;

/// <summary>What a source says before its first readout. It holds no patient name, id or birth date.</summary>
/// <param name="Scan">What the engine needs.</param>
public sealed record SessionHeader(ScanInfo Scan)
{
    /// <summary>The scanner's name, as the source gave it: untrusted text.</summary>
    public string? StationName { get; init; }

    /// <summary>The protocol's name, as the source gave it: untrusted text.</summary>
    public string? ProtocolName { get; init; }

    /// <summary>A one-way digest of the study id.</summary>
    public string? StudyKey { get; init; }

    /// <summary>A one-way digest of the frame-of-reference UID.</summary>
    public string? FrameKey { get; init; }

    /// <summary>What earlier scans of the exam carried in, when this is a daemon's recording.</summary>
    public ExamState? Exam { get; init; }

    /// <summary>A one-way digest of the scanner's serial number.</summary>
    internal string? DeviceKey { get; init; }

    /// <summary>True for a scan that the scanner runs to set itself up, which holds nothing to measure.</summary>
    internal bool IsAdjustment { get; init; }

    /// <summary>Tells patients apart within this process only, by a digest under a random key. Never stored.</summary>
    internal string? PatientKey { get; init; }

    /// <summary>
    /// The same in every process, so that a replay can tell the daemon which scans are of one patient. Never stored.
    /// </summary>
    internal string? PatientDigest { get; init; }
}
