using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Acquisition.Simulation.Exams;

/// <summary>The water content, in per cent, that one method finds in one region over a group of subjects.</summary>
internal sealed record CohortRow(
    string Region, HelmsMethod Method, string Group, int Subjects, double Truth, double Mean, double Sd)
{
    public double CvPercent => 100 * Sd / Mean;

    public double BiasPercent => 100 * ((Mean / Truth) - 1);
}

/// <summary>Helms's study on simulated subjects of known water content. The last third come after a change of hardware.</summary>
internal static class SimulatedCohort
{
    public const int Subjects = 48;

    // His preamplifier was replaced, and signals fell by 35 %.
    private const double NewHardware = 0.65;

    // An error in the standard is an error in every subject, so a site measures it more than once.
    private const int PhantomRepeats = 16;

    public static List<CohortRow> Study(int seed)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var standard = MeasureStandard(LoadedCoil.Phantom(random));
        var results = new List<(Tissue Tissue, HelmsMethod Method, bool IsAfter, double Percent)>();
        for (var subject = 0; subject < Subjects; subject++)
        {
            var isAfter = subject >= 2 * Subjects / 3;
            var coil = LoadedCoil.Subject(random, isAfter ? NewHardware : 1);
            var external = coil.ExternalSeries();
            foreach (var voxel in Tissue.Regions.Select(coil.Scan))
            {
                var signals = new RegionSignals(
                    Correction(voxel, external), EchoDecay.FitTissue(voxel.Echoes), standard.SignalPerMM);
                foreach (var method in Enum.GetValues<HelmsMethod>())
                {
                    var content = TissueQuantities.Of(signals, standard, method)!.WaterContent;
                    results.Add((voxel.Tissue, method, isAfter, 100 * content.Value));
                }
            }
        }

        (string Name, bool? IsAfter)[] groups = [("before", false), ("after", true), ("all", null)];
        return
        [
            .. from method in Enum.GetValues<HelmsMethod>()
               from subjects in groups
               from tissue in Tissue.Regions
               let found = results.Where(each => (each.Tissue, each.Method) == (tissue, method))
                   .Where(each => subjects.IsAfter is null || each.IsAfter == subjects.IsAfter)
                   .Select(each => each.Percent).ToList()
               select new CohortRow(
                   tissue.Name, method, subjects.Name, found.Count, Math.Round(100 * tissue.WaterContent, 1), found.Mean(),
                   found.StandardDeviation()),
        ];
    }

    private static Standard MeasureStandard(LoadedCoil coil)
    {
        var scans = Enumerable.Range(0, PhantomRepeats).Select(_ => coil.Scan(Tissue.Solution)).ToList();
        var pooled = scans[0] with { Gains = [.. scans.SelectMany(scan => scan.Gains)] };
        var echoes = scans.Where(scan => scan.ScanGain == pooled.ScanGain).SelectMany(scan => scan.Echoes).ToList();
        return new Standard(
            Correction(pooled, [.. scans.SelectMany(_ => coil.ExternalSeries())]), EchoDecay.FitSolution(echoes),
            new Dictionary<Metabolite, ValueWithSigma>());
    }

    private static SensitivityCorrection Correction(SimulatedVoxelSeries voxel, List<GainPoint> external)
    {
        static Sensitivity Fit(List<GainPoint> points) =>
            GainCurve.Fit(points, PulseSequence.Steam, null) is var fit && fit.Advice is null
                ? fit
                : throw new NoResultException($"A simulated gain series gave no result. Try another seed. {fit.Advice}");

        return new(Fit(voxel.Gains), voxel.Tissue.VolumeMl, new(Fit(external), LoadedCoil.ExternalVolumeMl))
        {
            ScanGain = voxel.ScanGain,
        };
    }
}
