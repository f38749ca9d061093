using ThermoMonitor.Daemon.Outputs.Reports;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Tests.Outputs.Reports;

public sealed class ProbeAgreementTests
{
    [Fact]
    public void Differences_of_one_two_and_three_degrees_have_a_bias_of_two_and_an_SD_of_one()
    {
        var agreement = Assert.Single(ProbeAgreement.Of(((double?[])[34, 35, null, 36])
            .Select(mrC => new SessionEvent { Kind = EventKind.Probe, Name = "rectal", TemperatureC = 33, MrC = mrC })));

        Assert.Equal((4, 3, 2), (agreement.Values, agreement.Pairs, agreement.BiasC));
        Assert.Equal(0.04, agreement.LowerC!.Value, 1e-9);
        Assert.Equal(3.96, agreement.UpperC!.Value, 1e-9);
    }
}
