using System.Numerics;
using System.Text.Json.Serialization;

namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>A smooth complex signal that outlives the time axis on which it was taken. Exams store it.</summary>
/// <param name="FirstS">The time of its first sample.</param>
/// <param name="StepS">Their spacing.</param>
/// <param name="Values">Real and imaginary parts in turn.</param>
internal sealed record SampledSignal(double FirstS, double StepS, double[] Values)
{
    [JsonIgnore]
    public bool IsWhole => StepS > 0 && Values.Length >= 4 && Values.Length % 2 == 0;

    public static SampledSignal Of(ComplexSignal signal, double[] times) =>
        new(times[0], times[1] - times[0], [.. signal.Re.Zip(signal.Im, (re, im) => new[] { re, im }).SelectMany(pair => pair)]);

    /// <summary>Interpolates it on another axis. It is zero beyond its end.</summary>
    public void Resample(double[] times, ComplexSignal into)
    {
        var last = (Values.Length / 2) - 1;
        Complex At(int n) => new(Values[2 * n], Values[(2 * n) + 1]);
        for (var n = 0; n < into.Length; n++)
        {
            var position = (times[n] - FirstS) / StepS;
            var before = (int)Math.Clamp(position, 0, last - 1);
            into[n] = position > last + 0.5 ? 0 : At(before) + ((At(before + 1) - At(before)) * (position - before));
        }
    }
}
