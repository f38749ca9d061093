namespace ThermoMonitor.Acquisition.Core;

/// <summary>The most that any input may claim. Each is well above real use, and is checked before memory is taken.</summary>
internal static class InputLimits
{
    public const int Coils = 256;
    public const int Points = 32_768;
    public const int SamplesPerReadout = 1 << 21;
    public const int HeaderBytes = 4 << 20;
    public const int SkippedMessageBytes = 256 << 20;
    public const int TableBytes = 16 << 20;

    /// <summary>For formats that are held in memory, after any gzip expansion. MRD is streamed, and has no such limit.</summary>
    public const int FileBytes = 1 << 30;

    public const int FidsInFile = 1_000_000;
    public const int FilesInFolder = 100_000;

    public static void CheckShape(long coils, long points)
    {
        if (coils < 1 || points < 1)
        {
            throw new InputException($"A readout of {coils} coils and {points} points holds no data. Check the source's header.");
        }

        if (coils > Coils || points > Points || coils * points > SamplesPerReadout)
        {
            throw new InputException(
                $"A readout of {coils} coils and {points} points is over the limit of {Coils} coils, {Points} points and "
                + $"{SamplesPerReadout} samples in all. Use fewer, or check that the header is not damaged.");
        }
    }

    public static void CheckCount(long fids)
    {
        if (fids is < 1 or > FidsInFile)
        {
            throw new InputException($"The header claims {fids} FIDs, and the limit is 1 to {FidsInFile}. Check it for damage.");
        }
    }

    public static void CheckDwell(double dwellS)
    {
        if (dwellS is not (>= 1e-8 and <= 0.1))
        {
            throw new InputException(
                $"The dwell time of {dwellS * 1e6:G6} µs is not one a scanner uses. Check the source's header.");
        }
    }

    public static void CheckFrequency(double frequencyMHz)
    {
        if (frequencyMHz is not (>= 1 and <= 2000))
        {
            throw new InputException(
                $"The resonance frequency of {frequencyMHz:G9} MHz is not one a scanner uses. Check the source's header.");
        }
    }

    public static void CheckSize(string what, long bytes, long limit)
    {
        if (bytes < 0 || bytes > limit)
        {
            throw new InputException(
                $"{what} of {(ulong)bytes} bytes is over the limit of {limit >> 20} MiB. Make it smaller, or check for damage.");
        }
    }
}
