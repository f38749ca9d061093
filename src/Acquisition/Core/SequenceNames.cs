using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Core;

/// <summary>Reads the localisation scheme out of the names that vendors and sites give their sequences.</summary>
internal static class SequenceNames
{
    private static readonly string[] Editing = ["mega", "mpress", "mslaser", "edit", "svs_ed", "hermes", "hercules", "gaba"];

    public static bool IsEdited(string? name) =>
        Editing.Any(part => name?.Contains(part, StringComparison.OrdinalIgnoreCase) == true);

    /// <summary>The scheme of the first name that tells one, so put the most trustworthy first.</summary>
    public static PulseSequence? Recognise(params ReadOnlySpan<string?> names)
    {
        foreach (var given in names)
        {
            // "Suppressed" would otherwise read as PRESS.
            var name = (given ?? "").ToLowerInvariant().Replace("uppress", "", StringComparison.Ordinal);
            bool Has(string part) => name.Contains(part, StringComparison.Ordinal);

            if (Has("laser"))
            {
                return PulseSequence.SemiLaser;
            }

            if (Has("steam") || Has("svs_st"))
            {
                return PulseSequence.Steam;
            }

            if (Has("press") || Has("svs_se") || Has("svs_ed"))
            {
                return PulseSequence.Press;
            }
        }

        return null;
    }
}
