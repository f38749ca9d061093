namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>The weighted mean of independent values, and its variance.</summary>
internal sealed class RunningMean
{
    private double _variance;

    /// <summary>The sum of the weights.</summary>
    public double Count { get; private set; }

    public double Sum { get; private set; }

    public double Mean => Sum / Count;

    public double Variance => _variance / (Count * Count);

    public void Add(double value, double variance, double weight = 1) =>
        (Count, Sum, _variance) = (Count + weight, Sum + (weight * value), _variance + (weight * weight * variance));

    public void Clear() => (Count, Sum, _variance) = (0, 0, 0);

    /// <summary>A copy with one more value.</summary>
    public RunningMean With(double value, double variance)
    {
        var copy = (RunningMean)MemberwiseClone();
        copy.Add(value, variance);
        return copy;
    }
}
