using ThermoMonitor.Acquisition.Core.Exports;

namespace ThermoMonitor.Acquisition.Formats.Ge;

/// <summary>
/// Frames that the receiver did not add up may alternate in sign. That depends on the sequence and its release, so the signal
/// tells.
/// </summary>
internal static class PhaseAlternation
{
    // Long enough to hold signal, and too short for the field's drift to turn it.
    private const double ComparedS = 0.03;

    /// <summary>Negates every second frame, in place, if neighbours oppose each other on the whole.</summary>
    public static void Undo(IReadOnlyList<ExportedFid> frames)
    {
        if (frames.Zip(frames.Skip(1), Agreement).Sum() >= 0)
        {
            return;
        }

        foreach (var coil in frames.Where((_, index) => index % 2 == 1).SelectMany(frame => frame.Coils))
        {
            for (var i = 0; i < coil.Length; i++)
            {
                coil[i] = -coil[i];
            }
        }
    }

    private static double Agreement(ExportedFid first, ExportedFid second)
    {
        var values = 2 * (int)Math.Min(first.Points, Math.Ceiling(ComparedS / first.DwellS));
        return first.Coils.Zip(second.Coils, (one, other) => one.Take(values).Zip(other, (a, b) => (double)a * b).Sum()).Sum();
    }
}
