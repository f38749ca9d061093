namespace ThermoMonitor.Acquisition.Formats.Ge;

/// <summary>How a P-file's frames are shared out: the water frames come first, and the suppressed ones follow.</summary>
/// <param name="WaterFrames">How many are unsuppressed.</param>
/// <param name="ExcitationsPerFrame">How many repetition times each took.</param>
internal sealed record FramePlan(int WaterFrames, int ExcitationsPerFrame)
{
    // PROBE spends this many excitations on water, and its older releases do not say so in the header.
    private const int ProbeWaterExcitations = 16;

    /// <summary>Null if the header's counts add up in no known way.</summary>
    public static FramePlan? Of(PFileHeader header)
    {
        // No field says whether the receiver added up each phase cycle or kept every excitation, but only one of them fits.
        var cycle = Math.Max(1, header.Excitations);
        double[] waterExcitations = [header.WaterFrames * cycle, header.WaterFrames, ProbeWaterExcitations, 0];
        foreach (var water in waterExcitations)
        {
            foreach (var perFrame in (ReadOnlySpan<int>)[cycle, 1])
            {
                if (water >= 0 && header.Averages > 0 && water % perFrame == 0
                    && (water + header.Averages) / perFrame == header.Frames)
                {
                    return new FramePlan((int)water / perFrame, perFrame);
                }
            }
        }

        return null;
    }
}
