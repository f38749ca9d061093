using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// Checks claimed variances against the real scatter, which breathing and pulsation can raise above the noise.
/// It uses second differences, which a steady ramp leaves alone, and caps each, so that a step counts for little.
/// </summary>
internal sealed class ExcessScatter
{
    private const int Memory = 64;

    // An excess counts from the first number of SDs up, and until it falls below the second.
    private const double EntrySds = 2.6;
    private const double ExitSds = 1.5;

    // The most that one second difference counts for, in variances.
    private const double MostVariances = 7;

    private (double Value, double Variance) _last, _beforeLast;
    private int _count;

    /// <summary>What to multiply a claimed variance by: one, unless the excess is significant.</summary>
    public double Factor { get; private set; } = 1;

    /// <summary>The measured variance over the claimed one, significant or not.</summary>
    public double Ratio { get; private set; } = 1;

    public void Add(double value, double variance)
    {
        if (++_count > 2)
        {
            var ratio =
                (value - (2 * _last.Value) + _beforeLast.Value).Squared()
                / (variance + (4 * _last.Variance) + _beforeLast.Variance);
            var used = Math.Min(_count + 2, Memory);
            Ratio += (Math.Min(ratio, MostVariances * Math.Max(1, Ratio)) - Ratio) / used;

            // Neighbouring second differences overlap, which about doubles the variance of their mean.
            var sd = Math.Sqrt(3.9 / Math.Min(_count - 1, 2 * Memory));
            Factor = Ratio > 1 + ((Factor > 1 ? ExitSds : EntrySds) * sd) ? Ratio : 1;
        }

        (_beforeLast, _last) = (_last, (value, variance));
    }
}
