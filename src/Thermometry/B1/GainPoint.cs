namespace ThermoMonitor.Thermometry.B1;

/// <summary>The localised water signal at one transmit gain.</summary>
/// <param name="Gain">In tenths of a dB.</param>
/// <param name="Signal">In any unit.</param>
internal readonly record struct GainPoint(double Gain, double Signal)
{
    /// <summary>The linear transmitter setting.</summary>
    public double Transmit => ToLinear(Gain);

    // Helms, Eq. 7. A voltage is already linear.
    public static double ToLinear(double gain) => Math.Pow(10, gain / 200);

    public static double ToGain(double linear) => 200 * Math.Log10(linear);
}
