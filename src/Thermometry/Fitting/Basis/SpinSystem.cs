namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>Protons that are coupled to each other and to no other proton.</summary>
/// <param name="Ppm">Each proton's chemical shift.</param>
/// <param name="Couplings">Scalar couplings between them, by their places in <paramref name="Ppm"/>.</param>
internal sealed record SpinSystem(double[] Ppm, params (int A, int B, double Hz)[] Couplings)
{
    /// <summary>How many times a molecule has it.</summary>
    public double Copies { get; init; } = 1;

    /// <summary>Each proton's coupling to a ¹⁴N, if there is one.</summary>
    public double[]? NitrogenHz { get; init; }

    /// <summary>Each proton's coupling to a ³¹P, if there is one.</summary>
    public double[]? PhosphorusHz { get; init; }

    public static SpinSystem Singlet(double ppm, int protons) => new([ppm]) { Copies = protons };

    /// <summary>
    /// The protons' frequencies for each state of the other nuclei, which no pulse touches and which so act as fixed fields.
    /// </summary>
    public List<double[]> FrequenciesHz(double frequencyMHz)
    {
        double[] nitrogen = NitrogenHz is null ? [0] : [-1, 0, 1], phosphorus = PhosphorusHz is null ? [0] : [-0.5, 0.5];
        List<double[]> states = [];
        foreach (var n in nitrogen)
        {
            foreach (var p in phosphorus)
            {
                var hz = new double[Ppm.Length];
                for (var i = 0; i < hz.Length; i++)
                {
                    hz[i] = BasisSet.Hz(Ppm[i], frequencyMHz) + (n * (NitrogenHz?[i] ?? 0)) + (p * (PhosphorusHz?[i] ?? 0));
                }

                states.Add(hz);
            }
        }

        return states;
    }
}
