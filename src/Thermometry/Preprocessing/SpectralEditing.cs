namespace ThermoMonitor.Thermometry.Preprocessing;

/// <summary>What editing (MEGA) pulses destroy: one at 1.9 ppm wipes out NAA, and one at 4.56 ppm the residual water.</summary>
internal static class SpectralEditing
{
    // Creatine is not edited, so a step in which it changes beyond these shares has moved or failed.
    private const double LeastCreatineShare = 0.6;
    private const double MostCreatineShare = 1.6;

    // What is left of NAA, and of residual water, under a pulse is less than this share of the intact step's.
    private const double MostNaaShare = 0.55;
    private const double MostWaterShare = 1.0 / 3;

    // How far the intact NAA must stand above the noise floor; less will do if the header says that the scan is edited.
    private const double DeclaredNaaOverFloor = 2.5;
    private const double UndeclaredNaaOverFloor = 4;

    /// <summary>For each step of a cycle, whether a pulse has spoiled what thermometry needs.</summary>
    public static List<bool> SpoiledSteps(List<PeakHeights> steps, bool isDeclared)
    {
        var best = steps.MaxBy(step => step.Naa)!;
        var showsNaa = best.Naa > (isDeclared ? DeclaredNaaOverFloor : UndeclaredNaaOverFloor) * best.Floor;
        bool KeepsCreatine(PeakHeights step) =>
            step.CrCho > LeastCreatineShare * best.CrCho && step.CrCho < MostCreatineShare * best.CrCho;
        bool LostNaa(PeakHeights step) => showsNaa && step.Naa < MostNaaShare * best.Naa && KeepsCreatine(step);

        var water = steps.Where(step => !LostNaa(step)).Max(step => step.Water);
        return steps.ConvertAll(step => LostNaa(step) || (isDeclared && step.Water < MostWaterShare * water));
    }
}
