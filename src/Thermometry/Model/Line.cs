using System.Numerics;

namespace ThermoMonitor.Thermometry.Model;

/// <summary>
/// One resonance: amplitude × exp(2πi Hz t - decay t), under an envelope exp(-g t²) that it shares with its neighbours.
/// </summary>
internal readonly record struct Line(Complex Amplitude, double Hz, double DecayPerS)
{
    /// <summary>The Voigt line's full width at half height (Olivero and Longbothum 1977).</summary>
    public double WidthHz(double gaussian)
    {
        var lorentzian = DecayPerS / Math.PI;
        return (0.5346 * lorentzian)
            + Math.Sqrt((0.2166 * lorentzian * lorentzian) + (4 * Math.Log(2) * gaussian / (Math.PI * Math.PI)));
    }
}
