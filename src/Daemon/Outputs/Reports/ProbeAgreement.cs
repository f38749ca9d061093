using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Outputs.Reports;

/// <summary>MR less probe, over the values that met a live temperature (Bland and Altman, Lancet 1986).</summary>
internal sealed record ProbeAgreement(string Name, int Values, int Pairs, double? BiasC, double? SdC)
{
    // Holds 95 % of a normal law.
    private const double AgreementSds = 1.96;

    public double? LowerC => BiasC - (AgreementSds * SdC);

    public double? UpperC => BiasC + (AgreementSds * SdC);

    public static IEnumerable<ProbeAgreement> Of(IEnumerable<SessionEvent> events) =>
        events.Where(noted => noted.Kind == EventKind.Probe).GroupBy(noted => noted.Name ?? "").Select(probe =>
        {
            double[] differences = [.. probe.Select(noted => noted.MrC - noted.TemperatureC).OfType<double>()];
            double? bias = differences.Length > 0 ? differences.Average() : null;
            double? sd = differences.Length > 1
                ? Math.Sqrt(differences.Sum(each => Math.Pow(each - bias!.Value, 2)) / (differences.Length - 1))
                : null;
            return new ProbeAgreement(probe.Key, probe.Count(), differences.Length, bias, sd);
        });

    public string Describe() => Pairs switch
    {
        0 => "no value met a live MR temperature",
        1 => $"bias (MR less probe) {BiasC:F2} °C, from one pair: too few for limits of agreement",
        _ => $"bias (MR less probe) {BiasC:F2} °C, limits of agreement {LowerC:F2} to {UpperC:F2} °C, from {Pairs} pairs",
    };
}
