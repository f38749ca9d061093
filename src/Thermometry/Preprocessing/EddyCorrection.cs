using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>
/// Klose's correction (1990), as a console applies it to a scan: all of water's phase goes, and its frequency too.
/// </summary>
internal static class EddyCorrection
{
    /// <summary>What that makes of the water reference itself: its modulus, at the phase of its largest sample.</summary>
    public static float[] OfWater(float[] fid)
    {
        Complex At(int point) => new(fid[2 * point], fid[(2 * point) + 1]);
        var points = Enumerable.Range(0, fid.Length / 2).ToList();
        var phase = At(points.MaxBy(point => At(point).Power())).Unit();
        return [.. points.Select(point => phase * At(point).Magnitude).SelectMany(
            z => new[] { (float)z.Real, (float)z.Imaginary })];
    }
}
