using System.Numerics;
using ThermoMonitor.Acquisition.Exports;
using ThermoMonitor.Acquisition.Mrd;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.WaterReferences;

/// <summary>Checks that a separate water scan belongs to a recording, and puts it in front.</summary>
internal static class WaterPairing
{
    private const int MostReferences = 256;
    private const int FidsExamined = 8;
    private const double VoxelToleranceMm = 2;

    /// <exception cref="InputException">
    /// It is no reference for this scan. The message speaks of the water scan as "it".
    /// </exception>
    public static Recording Attach(Recording scan, Recording water, List<string> notes)
    {
        var references = Take(water, MostReferences, ReadoutKind.WaterReference) is { Count: > 0 } flagged
            ? flagged
            : Take(water, MostReferences, ReadoutKind.Transient);
        if (references.Count == 0)
        {
            throw new InputException("It holds no FID to serve as a water reference. Give the unsuppressed scan of the voxel.");
        }

        CheckField(scan.Header.Scan, water.Header.Scan, notes);
        if (Take(scan, FidsExamined, ReadoutKind.Transient) is { Count: > 0 } transients)
        {
            CheckVoxel(transients[0], references[0]);
            CheckSignal(Levels(transients, scan), Levels(references, water));
        }

        if (scan.Header.PatientKey is { } patient && water.Header.PatientKey is { } other && patient != other)
        {
            notes.Add("The water reference's header names another patient than the scan's.");
        }

        if (water.Header.Scan.VoxelVolumeMl / scan.Header.Scan.VoxelVolumeMl is < 0.9 or > 1.1)
        {
            notes.Add($"The water reference is from a voxel of another size: {water.Header.Scan.VoxelVolumeMl:G3} ml against "
                + $"{scan.Header.Scan.VoxelVolumeMl:G3} ml.");
        }

        using var first = scan.Readouts.FirstOrDefault();
        var start = MrdUnits.Ticks(first?.TimeS ?? 0);
        var apart = scan.HasClock && water.HasClock
            ? Math.Abs(start - MrdUnits.Ticks(references[0].ClockS ?? 0)) % MrdUnits.TicksPerDay
            : 0;
        return Prepend(scan, references, start, Math.Min(apart, MrdUnits.TicksPerDay - apart));
    }

    /// <summary>
    /// The references, then the scan. The clock never runs back, so a reference taken after the scan is put as long before it:
    /// its age is what matters.
    /// </summary>
    public static Recording Prepend(Recording scan, IReadOnlyList<ExportedFid> references, long startTicks, long ageTicks)
    {
        var step = Math.Max(1, MrdUnits.Ticks(Math.Min(scan.Header.Scan.RepetitionTimeS ?? 1, 15)));
        var first = startTicks - Math.Max(ageTicks, references.Count * step);
        var shift = first >= 0 ? 0 : scan.HasClock ? MrdUnits.TicksPerDay : -first;
        var water = references.Select(
            (fid, i) => (fid with { Kind = ReadoutKind.WaterReference }).ToReadout(first + shift + (i * step)));
        var rest = scan.Readouts.Select(readout =>
        {
            readout.TimeS = MrdUnits.Seconds(MrdUnits.Ticks(readout.TimeS) + shift);
            return readout;
        });
        return new Recording(scan.Header, water.Concat(rest)) { Notes = scan.Notes, HasClock = scan.HasClock };
    }

    /// <summary>True if the recording's first transients hold unsuppressed water.</summary>
    public static bool IsUnsuppressed(Recording recording) =>
        Take(recording, FidsExamined, ReadoutKind.Transient) is { Count: > 0 } fids && Levels(fids, recording).IsUnsuppressed;

    private static void CheckField(ScanInfo scan, ScanInfo water, List<string> notes)
    {
        // Scanners retune by a few hertz between scans; another magnet, or another day, is parts per million away.
        var apartHz = Math.Abs(scan.FrequencyMHz - water.FrequencyMHz) * 1e6;
        if (apartHz > 5 * scan.FrequencyMHz)
        {
            throw new InputException(
                $"It is from another field or scanner: its frequency is {water.FrequencyMHz} MHz, and the scan's is "
                + $"{scan.FrequencyMHz} MHz. Give the water reference of the same exam.");
        }

        if (apartHz > 0.01 * scan.FrequencyMHz)
        {
            notes.Add($"The scanner's frequency was moved by {apartHz:F0} Hz between the water reference and the scan. That is "
                + "taken to have followed the field's drift; if it did not, the reference is "
                + $"{100 * apartHz / scan.FrequencyMHz:F1} °C off.");
        }
    }

    private static void CheckVoxel(ExportedFid transient, ExportedFid reference)
    {
        if (transient.PositionMm is { } here && reference.PositionMm is { } there
            && Vector3.Distance(here, there) > VoxelToleranceMm)
        {
            throw new InputException(
                $"It is from another voxel, {Vector3.Distance(here, there):F1} mm from the scan's position. "
                + "Give the water reference of the same voxel.");
        }

        if (transient.Coils.Length != reference.Coils.Length)
        {
            throw new InputException(
                $"It has {reference.Coils.Length} coils, and the scan has {transient.Coils.Length}. Export both in the same "
                + "way.");
        }
    }

    private static void CheckSignal(SignalLevels scan, SignalLevels water)
    {
        // A poor shim or lipid can make true water look weak, so water that dwarfs the scan's own passes as well.
        if (water.IsUnsuppressed || (water.HasWater && water.Water > 5 * scan.Water && water.Water > 100 * scan.Singlets))
        {
            return;
        }

        throw new InputException(scan.IsUnsuppressed
            ? "Its water is suppressed and the scan's is not: the two seem to be swapped. Give the metabolite scan as INPUT "
                + "and the unsuppressed one as --water."
            : "Its water is suppressed, so it is no water reference. Give the unsuppressed scan, or leave --water out.");
    }

    private static SignalLevels Levels(List<ExportedFid> fids, Recording from) => SignalLevels.Of(
        [.. fids.Take(FidsExamined).Where(fid => (fid.Coils.Length, fid.Points) == (fids[0].Coils.Length, fids[0].Points))],
        from.Header.Scan.FrequencyMHz,
        waterIsTallest: true);

    private static List<ExportedFid> Take(Recording recording, int most, ReadoutKind kind)
    {
        var fids = new List<ExportedFid>();
        foreach (var readout in recording.Readouts)
        {
            using (readout)
            {
                if (readout.Kind == kind && ExportedFid.Of(readout) is { IsZero: false } fid)
                {
                    fids.Add(fid);
                }
            }

            if (fids.Count == most)
            {
                break;
            }
        }

        return fids;
    }
}
