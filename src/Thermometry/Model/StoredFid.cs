namespace ThermoMonitor.Thermometry.Model;

/// <summary>An FID as a file holds it.</summary>
/// <param name="Coils">For each coil, real and imaginary parts in turn, in the NIfTI-MRS sense.</param>
/// <param name="DwellS">The time between points.</param>
internal record StoredFid(float[][] Coils, double DwellS)
{
    public int Points { get; init; } = Coils[0].Length / 2;
}
