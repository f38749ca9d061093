namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>The acquisition flags that matter here. ISMRMRD numbers them from 1; 57 to 64 are left to applications.</summary>
[Flags]
internal enum AcquisitionFlags : ulong
{
    None = 0,
    Noise = 1UL << (19 - 1),
    Calibration = 1UL << (20 - 1),
    CalibrationAndImaging = 1UL << (21 - 1),
    Navigation = 1UL << (23 - 1),
    PhaseCorrection = 1UL << (24 - 1),
    HpFeedback = 1UL << (26 - 1),
    DummyScan = 1UL << (27 - 1),
    RtFeedback = 1UL << (28 - 1),
    CoilCorrection = 1UL << (29 - 1),
    PhaseStabilisationReference = 1UL << (30 - 1),
    PhaseStabilisation = 1UL << (31 - 1),

    /// <summary>Readouts that the scanner makes for its own ends.</summary>
    Housekeeping =
        Navigation | HpFeedback | DummyScan | RtFeedback | CoilCorrection | PhaseStabilisationReference | PhaseStabilisation,

    /// <summary>Flags 53 to 56, one for each scheme.</summary>
    Compressed = 0b1111UL << (53 - 1),
    WaterReference = 1UL << (57 - 1),
    GainSeries = 1UL << (58 - 1),
    EchoSeries = 1UL << (59 - 1),
    ExternalPhantom = 1UL << (60 - 1),

    // These three count only in our own recordings, where they tell a value from its absence.
    HasGain = 1UL << (61 - 1),
    HasEchoTime = 1UL << (62 - 1),
    HasPosition = 1UL << (63 - 1),
}
