namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>A value and its SD. The operators take their operands' errors to be small and independent.</summary>
internal readonly record struct ValueWithSigma(double Value, double Sigma)
{
    public static ValueWithSigma operator *(ValueWithSigma a, ValueWithSigma b) =>
        new(a.Value * b.Value, double.Hypot(a.Sigma * b.Value, b.Sigma * a.Value));

    public static ValueWithSigma operator /(ValueWithSigma a, ValueWithSigma b) =>
        a * new ValueWithSigma(1 / b.Value, b.Sigma / (b.Value * b.Value));

    public static implicit operator ValueWithSigma(double exact) => new(exact, 0);

    /// <summary>A function of this value, with the error carried through its slope.</summary>
    public ValueWithSigma Map(Func<double, double> function) =>
        new(function(Value), Math.Abs(function(Value + (0.01 * Sigma)) - function(Value - (0.01 * Sigma))) / 0.02);
}
