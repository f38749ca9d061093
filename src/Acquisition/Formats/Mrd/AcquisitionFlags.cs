namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>The acquisition flags that matter here. ISMRMRD numbers them from 1; 57 to 64 are left to applications.</summary>
[Flags]
internal enum AcquisitionFlags : ulong
{
    None = 0,
    Noise = 1UL << (19 - 1),
    Navigation = 1UL << (23 - 1),
    PhaseCorrection = 1UL << (24 - 1),
    DummyScan = 1UL << (27 - 1),
    WaterReference = 1UL << (57 - 1),
    GainSeries = 1UL << (58 - 1),
    EchoSeries = 1UL << (59 - 1),
    ExternalPhantom = 1UL << (60 - 1),

    // These three count only in our own recordings, where they tell a value from its absence.
    HasGain = 1UL << (61 - 1),
    HasEchoTime = 1UL << (62 - 1),
    HasPosition = 1UL << (63 - 1),
}
