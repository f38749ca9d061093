using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>Finds the echo top, before which some sequences already sample.</summary>
internal static class EchoTop
{
    private const double LatestS = 0.025;
    private const double CheckS = 0.008;

    // In RMS ripples: a later point must stand this far above the first, on a signal this smooth, to be the top.
    private const double LeastRiseRipples = 6;
    private const double LeastPeakRipples = 30;

    // And a signal must be this smooth for the lack of a rise to show that the first point is the top.
    private const double SureStartRipples = 100;

    /// <summary>The point at which water peaks, or null when the signal is too uneven to tell.</summary>
    public static int? Find(ReadOnlySpan<float> fid, double dwellS)
    {
        var points = fid.Length / 2;
        var top = 0;
        for (var n = 1; n < Math.Min(points / 4, LatestS / dwellS); n++)
        {
            top = Magnitude(fid, n) > Magnitude(fid, top) ? n : top;
        }

        // Noise, and metabolites beating against a weak water line, also make a maximum; theirs is no higher than their ripple.
        var span = (int)Math.Min(points / 4, Math.Max(8, CheckS / dwellS));
        var ripple = 0.0;
        for (var n = top + 2; n < top + 2 + span; n++)
        {
            var chord = (Magnitude(fid, n) + Magnitude(fid, n + span)) / 2;
            ripple += (Magnitude(fid, n + (span / 2)) - chord).Squared() / span;
        }

        ripple = Math.Sqrt(ripple);
        var peak = Magnitude(fid, top);
        if (peak - Magnitude(fid, 0) > LeastRiseRipples * ripple && peak > LeastPeakRipples * ripple)
        {
            return top;
        }

        return peak > SureStartRipples * ripple ? 0 : null;
    }

    private static double Magnitude(ReadOnlySpan<float> fid, int point) => double.Hypot(fid[2 * point], fid[(2 * point) + 1]);
}
