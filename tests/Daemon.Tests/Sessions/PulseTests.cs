using Microsoft.Extensions.Time.Testing;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Sessions;

public sealed class PulseTests
{
    [Theory]
    [InlineData(2.0, 6)]
    [InlineData(0.04, 1)]
    [InlineData(null, 9)]
    public void Silence_is_allowed_for_three_TR_once_the_scan_runs(double? repetitionTimeS, double limitS)
    {
        var time = new FakeTimeProvider();
        var pulse = new Pulse(repetitionTimeS, null, time);
        using var readout = new Readout(1, 8, 1e-3) { Kind = ReadoutKind.Noise };
        pulse.Beat(readout);
        Assert.Equal(30, pulse.Limit.TotalSeconds);

        readout.Kind = ReadoutKind.Transient;
        pulse.Beat(readout);
        readout.TimeS += 3;
        pulse.Beat(readout);
        time.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal((5, limitS), (pulse.Silence.TotalSeconds, pulse.Limit.TotalSeconds));
    }
}
