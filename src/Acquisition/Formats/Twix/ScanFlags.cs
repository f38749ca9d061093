namespace ThermoMonitor.Acquisition.Formats.Twix;

/// <summary>The bits of a scan's evaluation mask that matter here.</summary>
[Flags]
internal enum ScanFlags : ulong
{
    None = 0,
    End = 1UL << 0,
    RtFeedback = 1UL << 1,
    HpFeedback = 1UL << 2,

    /// <summary>Physiological and other data, which are not laid out in channels.</summary>
    SyncData = 1UL << 5,
    PhaseStabilisationReference = 1UL << 14,
    PhaseStabilisation = 1UL << 15,

    /// <summary>In spectroscopy, the water reference that the sequence takes by itself.</summary>
    PhaseCorrection = 1UL << 21,
    Calibration = 1UL << 22,
    CalibrationAndImaging = 1UL << 23,
    Noise = 1UL << 25,

    /// <summary>Readouts that the scanner makes for its own ends.</summary>
    Housekeeping = End | RtFeedback | HpFeedback | SyncData | PhaseStabilisationReference | PhaseStabilisation,
}
