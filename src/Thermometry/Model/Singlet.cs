namespace ThermoMonitor.Thermometry.Model;

/// <summary>The three references, indexed as <see cref="Metabolite"/> is.</summary>
internal static class Singlet
{
    public const int Count = 3;

    /// <summary>How far a singlet strays from its usual spacing (1 SD), between tissues, phantoms and temperatures.</summary>
    public const double SpacingSigmaPpm = 0.012;

    public static ReadOnlySpan<double> Ppm => [2.01, 3.027, 3.21];

    public static string Name(int singlet) => singlet switch
    {
        0 => "NAA",
        1 => "Cr",
        _ => "Cho",
    };
}
