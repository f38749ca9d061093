namespace ThermoMonitor.Thermometry.Model;

/// <summary>
/// What is missing from the evidence that a water reference shares its scan's frequency axis. Recordings store it.
/// </summary>
[Flags]
internal enum ReferenceDoubts
{
    None = 0,

    /// <summary>It may be from before the scan or after it, by any time.</summary>
    TimeUnknown = 1,

    /// <summary>The console has corrected the frequency of one of the two, to a target that it does not state.</summary>
    Realigned = 2,

    /// <summary>Software has shifted one of the two, so that the distance between them is that software's constant.</summary>
    AxisLost = 4,

    /// <summary>It is from an earlier scan, and the position of one of the two is not known.</summary>
    VoxelUnknown = 8,

    /// <summary>It is from a file of its own, which a converter may have written in the other spectral sense.</summary>
    OtherFile = 16,

    /// <summary>Its rows step in amplitude by design, as with diffusion weighting, and so do those of its own scan.</summary>
    Stepped = 32,
}
