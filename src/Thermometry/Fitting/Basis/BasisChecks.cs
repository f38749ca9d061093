using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>Whether a basis suits a scan.</summary>
internal static class BasisChecks
{
    // As shares of the field. Couplings are wrong by as much; makers' "3 T" magnets differ by 4 %.
    private const double SameField = 0.01;
    private const double UsableField = 0.1;

    // A 7 Hz doublet turns by 1.3° in a millisecond, and glutamate's multiplets several times as fast.
    private const double SameEchoMs = 2;
    private const double UsableEchoMs = 12;

    /// <summary>Why the basis cannot be used, or null if it can.</summary>
    public static string? Objection(BasisSet basis, ScanInfo scan)
    {
        const string Remedy = "Give a basis made for this scan, or none to have one simulated.";
        if (FieldError(basis, scan) > UsableField)
        {
            return $"{Fields(basis, scan)} {Remedy}";
        }

        return EchoErrorMs(basis, scan) > UsableEchoMs ? $"{Echoes(basis, scan)} {Remedy}" : null;
    }

    public static IEnumerable<Notice> Doubts(BasisSet basis, ScanInfo scan)
    {
        const string Effect = "Coupled metabolites (Glx, Ins, Lac) may be biased.";
        if (FieldError(basis, scan) > SameField)
        {
            yield return new("basis-field-differs", $"{Fields(basis, scan)} {Effect}");
        }

        if (EchoErrorMs(basis, scan) > SameEchoMs)
        {
            yield return new("basis-echo-time-differs", $"{Echoes(basis, scan)} {Effect}");
        }

        if (basis.Sequence is { } made && scan.Sequence is { } used && made != used)
        {
            yield return new("basis-sequence-differs", $"The basis is for {Name(made)}, and the scan is {Name(used)}. {Effect}");
        }

        if (basis.EchoTimeMs is null)
        {
            yield return new("basis-echo-time-unknown", "The basis does not give its echo time. Check that it is the scan's.");
        }

        if (basis.IsSimulated)
        {
            yield return new("basis-simulated", $"The basis was simulated with ideal pulses, for {Describe(basis)}.");
        }

        if (basis.IsSimulated && scan.Sequence is null)
        {
            yield return new("sequence-assumed", $"The scan does not name its sequence, so PRESS is assumed. {Effect}");
        }
    }

    public static string Describe(BasisSet basis) =>
        $"{(basis.Sequence is { } sequence ? $"{Name(sequence)} at " : "")}{basis.FrequencyMHz:F1} MHz"
        + (basis.EchoTimeMs is { } echoMs ? $" and TE {echoMs:0.#} ms" : "");

    private static string Name(PulseSequence sequence) =>
        sequence == PulseSequence.SemiLaser ? "semi-LASER" : sequence.ToString().ToUpperInvariant();

    private static double FieldError(BasisSet basis, ScanInfo scan) => Math.Abs((basis.FrequencyMHz / scan.FrequencyMHz) - 1);

    private static double EchoErrorMs(BasisSet basis, ScanInfo scan) => Math.Abs(basis.EchoTimeMs - scan.EchoTimeMs ?? 0);

    private static string Fields(BasisSet basis, ScanInfo scan) =>
        $"The basis is for a field of {basis.FrequencyMHz:F1} MHz, {100 * FieldError(basis, scan):F1} % from the scan's "
        + $"{scan.FrequencyMHz:F1} MHz.";

    private static string Echoes(BasisSet basis, ScanInfo scan) =>
        $"The basis is for TE {basis.EchoTimeMs:0.#} ms, {EchoErrorMs(basis, scan):0.#} ms from the "
        + $"scan's {scan.EchoTimeMs:0.#} ms.";
}
