using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>All that a simulated basis depends on.</summary>
internal sealed record BasisRecipe(double FrequencyMHz, double EchoTimeMs, PulseSequence Sequence)
{
    /// <summary>What a scan that does not say is taken to be: the commonest protocol.</summary>
    public const double UsualEchoTimeMs = 30;

    /// <summary>Rounded, so that one scanner's protocol has one basis from day to day.</summary>
    public static BasisRecipe For(ScanInfo scan) => new(
        Math.Round(scan.FrequencyMHz, 1),
        Math.Round(scan.EchoTimeMs ?? UsualEchoTimeMs, 1),
        scan.Sequence ?? PulseSequence.Press);
}

/// <summary>Simulates a basis with ideal pulses and crushers: no slice profiles, no displacement and no relaxation.</summary>
internal static class BasisSimulator
{
    // Headers do not give these. Consoles keep PRESS's first echo short, and STEAM's mixing time from 10 to 30 ms.
    private const double FirstEchoS = 0.012;
    private const double MixingS = 0.02;
    private const double MixingSpreadS = 0.008;

    // Lines this close are one, and a line of less than this share of a proton is left out.
    private const double SameLineHz = 0.02;
    private const double LeastProtons = 1e-4;

    public static BasisSet Simulate(BasisRecipe recipe) => Simulate(recipe, Molecules.Names);

    public static BasisSet Simulate(BasisRecipe recipe, IEnumerable<string> names) =>
        Assemble(recipe, [.. names.Select(name => new LineSpectrum(name, Lines(recipe, Molecules.Parts(name))))]);

    public static BasisSet Assemble(BasisRecipe recipe, IReadOnlyList<LineSpectrum> spectra) =>
        new(recipe.FrequencyMHz, spectra) { EchoTimeMs = recipe.EchoTimeMs, Sequence = recipe.Sequence, IsSimulated = true };

    /// <summary>
    /// Real pulses miss lactate's far partner in part of the voxel, and there its doublet does not turn with TE.
    /// </summary>
    public static Resonance[] InPhaseLactate(double frequencyMHz) =>
        Lines(new(frequencyMHz, 0, PulseSequence.Press), Molecules.Parts("Lac"));

    public static Resonance[] Lines(BasisRecipe recipe, params SpinSystem[] parts)
    {
        var (firstOrder, steps) = Pathway(recipe);
        List<Resonance> Play(SpinSystem system, double scale)
        {
            var (lines, states) = (new List<Resonance>(), system.FrequenciesHz(recipe.FrequencyMHz));
            foreach (var hz in states)
            {
                var state = new DensityMatrix(hz, system.Couplings, firstOrder);
                foreach (var step in steps)
                {
                    step(state);
                }

                state.Detect(recipe.FrequencyMHz, scale * system.Copies / states.Count, lines);
            }

            return lines;
        }

        // A lone proton sets the scale, as water does in a scan: a stimulated echo keeps half of each.
        var proton = Play(SpinSystem.Singlet(BasisSet.CarrierPpm, 1), 1)[0].Amplitude.Real;
        return Merge([.. parts.SelectMany(part => Play(part, 1 / proton))], SameLineHz / recipe.FrequencyMHz);
    }

    private static (int FirstOrder, Action<DensityMatrix>[] Steps) Pathway(BasisRecipe recipe)
    {
        static Action<DensityMatrix> Wait(double seconds, double spreadS = 0) => state => state.Evolve(seconds, spreadS);
        static Action<DensityMatrix> Pulse(int degrees, int order) => state => state.Pulse(degrees, order);

        var echoS = recipe.EchoTimeMs / 1000;
        var firstS = Math.Min(FirstEchoS, echoS / 2);
        return recipe.Sequence switch
        {
            PulseSequence.Steam =>
                (-1, [Wait(echoS / 2), Pulse(90, 0), Wait(MixingS, MixingSpreadS), Pulse(90, 1), Wait(echoS / 2)]),
            PulseSequence.SemiLaser => (1,
            [
                Wait(echoS / 8), Pulse(180, -1), Wait(echoS / 4), Pulse(180, 1), Wait(echoS / 4), Pulse(180, -1),
                Wait(echoS / 4), Pulse(180, 1), Wait(echoS / 8),
            ]),
            _ => (1, [Wait(firstS / 2), Pulse(180, -1), Wait(echoS / 2), Pulse(180, 1), Wait((echoS - firstS) / 2)]),
        };
    }

    private static Resonance[] Merge(List<Resonance> lines, double samePpm)
    {
        lines.RemoveAll(line => line.Amplitude.Power() < (LeastProtons / 10).Squared());
        lines.Sort((a, b) => a.Ppm.CompareTo(b.Ppm));
        List<Resonance> merged = [];
        foreach (var line in lines)
        {
            if (merged is [.., var last] && line.Ppm - last.Ppm < samePpm)
            {
                merged[^1] = last with { Amplitude = last.Amplitude + line.Amplitude };
            }
            else
            {
                merged.Add(line);
            }
        }

        return [.. merged.FindAll(line => line.Amplitude.Magnitude >= LeastProtons)];
    }
}
