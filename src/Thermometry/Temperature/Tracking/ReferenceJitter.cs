using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Temperature.Tracking;

/// <summary>
/// How far breathing moves the field from one excitation to the next. Weak singlets hide that in their noise, but each water
/// reference has it whole, so it shows in the references' second differences. Values are in °C, 0.01 ppm each.
/// </summary>
internal sealed class ReferenceJitter
{
    // What is expected until references have shown it, and how many of them that expectation is worth.
    private const double UsualJitter = 0.2;
    private const int UsualWeight = 1;
    private const int Memory = 32;

    // A step of heat or motion counts for no more than so many variances; and no field is quite still.
    private const double MostVariances = 9;
    private const double LeastJitter = 0.02;

    private double _last, _beforeLast;
    private int _count;

    public double Variance { get; private set; } = UsualJitter.Squared();

    public void Add(double value)
    {
        if (++_count > 2)
        {
            var variance = Math.Min((value - (2 * _last) + _beforeLast).Squared() / 6, MostVariances * Variance);
            Variance += (Math.Max(variance, LeastJitter.Squared()) - Variance) / Math.Min(_count - 2 + UsualWeight, Memory);
        }

        (_beforeLast, _last) = (_last, value);
    }
}
