using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.B1;

/// <summary>The size of an unsuppressed FID at its echo top, as the root sum of squares over coils.</summary>
internal static class WaterAmplitude
{
    private const double SearchS = 0.02;
    private const double WindowS = 0.005;

    /// <summary>
    /// Helms read the largest sample. A line through the first milliseconds gives the same with less noise, and depends
    /// as little on the shim.
    /// </summary>
    public static double Of(Readout readout)
    {
        var top = EchoTop(readout);
        var count = (int)Math.Min(readout.Points - top, Math.Max(4, WindowS / readout.DwellS));
        if (count < 2)
        {
            return Math.Sqrt(Power(readout, top));
        }

        // Water is seldom on the carrier: the mean turn from point to point is taken out first.
        var turn = Complex.Zero;
        for (var coil = 0; coil < readout.Coils; coil++)
        {
            for (var i = top + 1; i < top + count; i++)
            {
                turn += At(readout, coil, i) * Complex.Conjugate(At(readout, coil, i - 1));
            }
        }

        double power = 0;
        for (var coil = 0; coil < readout.Coils; coil++)
        {
            var intercept = Complex.Zero;
            for (var i = 0; i < count; i++)
            {
                var weight = ((4.0 * count) - 2 - (6 * i)) / (count * (count + 1.0)); // Of point i in a least-squares intercept.
                intercept += At(readout, coil, top + i) * Complex.FromPolarCoordinates(1, -i * turn.Phase) * weight;
            }

            power += intercept.Magnitude * intercept.Magnitude;
        }

        return Math.Sqrt(power);
    }

    // The first point near the peak and not the peak itself, which noise moves about on a slow decay.
    private static int EchoTop(Readout readout)
    {
        var searched = (int)Math.Clamp(SearchS / readout.DwellS, 1, readout.Points);
        double peak = 0;
        for (var i = 0; i < searched; i++)
        {
            peak = Math.Max(peak, Power(readout, i));
        }

        var top = 0;
        while (top < searched - 1 && Power(readout, top) < 0.7 * peak)
        {
            top++;
        }

        return top;
    }

    private static double Power(Readout readout, int point)
    {
        double power = 0;
        for (var coil = 0; coil < readout.Coils; coil++)
        {
            power += At(readout, coil, point).Power();
        }

        return power;
    }

    private static Complex At(Readout readout, int coil, int point) =>
        new(readout.Coil(coil)[2 * point], readout.Coil(coil)[(2 * point) + 1]);
}
