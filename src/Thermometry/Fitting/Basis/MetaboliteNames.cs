namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>What metabolites are called here and elsewhere, and which are reported as sums.</summary>
internal static class MetaboliteNames
{
    private static readonly (string Name, string[] Others)[] Aliases =
    [
        ("Ins", ["mI", "mIns", "myo", "myoIns", "m-Ins", "myo-Ins", "myo-inositol", "myoinositol"]),
        ("Cr", ["Cre", "creatine"]),
        ("PCr", ["PCre", "phosphocreatine"]),
        ("PCh", ["PCho", "PC", "phosphocholine", "phosphorylcholine"]),
        ("Cho", ["choline"]),
        ("Scyllo", ["sIns", "sI", "scyllo-inositol"]),
        ("Gly", ["Glyc", "glycine"]),
        ("Glu", ["glutamate"]),
        ("Gln", ["glutamine"]),
        ("Lac", ["lactate"]),
        ("NAA", ["n-acetylaspartate"]),
        ("Tau", ["taurine"]),
        ("PE", ["PEth"]),
    ];

    /// <summary>Metabolites that overlap too much to be told apart well, though their sum is sure.</summary>
    public static IReadOnlyList<(string Name, string[] Parts)> Sums { get; } =
        [("tNAA", ["NAA", "NAAG"]), ("tCr", ["Cr", "PCr"]), ("tCho", ["GPC", "PCh", "Cho"]), ("Glx", ["Glu", "Gln"])];

    /// <summary>Our name for a metabolite; the given one if we have none.</summary>
    public static string Canonical(string name)
    {
        bool Is(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);
        return Array.Find(Aliases, alias => Is(alias.Name) || alias.Others.Any(Is)).Name
            ?? Molecules.Names.FirstOrDefault(Is) ?? name;
    }

    public static bool IsMacromolecule(string name) =>
        name.StartsWith("MM", StringComparison.OrdinalIgnoreCase) || name.StartsWith("Mac", StringComparison.OrdinalIgnoreCase);

    public static bool IsLipid(string name) => name.StartsWith("Lip", StringComparison.OrdinalIgnoreCase);
}
