namespace ThermoMonitor.Daemon.Common.Mqtt;

/// <summary>What clients may ask of a scanner: the ends of its topics, and of its routes.</summary>
internal static class Requests
{
    public const string Ack = "ack", SetLimits = "limits/set", Probe = "probe", Mark = "event", EndExam = "exam/end";

    public static IReadOnlyList<string> All { get; } = [Ack, SetLimits, Probe, Mark, EndExam];
}
