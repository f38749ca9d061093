using Microsoft.Extensions.Time.Testing;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Sessions;

public sealed class SilenceTimerTests
{
    [Theory]
    [InlineData(2.0, 6)]
    [InlineData(0.04, 1)]
    [InlineData(null, 9)]
    public void Silence_is_allowed_for_three_TR_once_the_scan_runs(double? repetitionTimeS, double limitS)
    {
        var time = new FakeTimeProvider();
        var silence = new SilenceTimer(repetitionTimeS, null, time);
        using var readout = new Readout(1, 8, 1e-3) { Kind = ReadoutKind.Noise };
        silence.Heard(readout);
        Assert.Equal(30, silence.Limit.TotalSeconds);

        readout.Kind = ReadoutKind.Transient;
        silence.Heard(readout);
        readout.TimeS += 3;
        silence.Heard(readout);
        time.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal((5, limitS), (silence.Silence.TotalSeconds, silence.Limit.TotalSeconds));
    }

    [Theory]
    [InlineData(ReadoutKind.Noise)]
    [InlineData(ReadoutKind.Noise, ReadoutKind.Navigator)]
    [InlineData(ReadoutKind.Noise, ReadoutKind.WaterReference)]
    [InlineData(ReadoutKind.WaterReference, ReadoutKind.WaterReference, ReadoutKind.Noise)]
    public void Preparation_scans_are_waited_for_whatever_came_before_them(params ReadoutKind[] kinds)
    {
        var silence = new SilenceTimer(2, null, new FakeTimeProvider());
        foreach (var kind in kinds)
        {
            using var readout = new Readout(1, 8, 1e-3) { Kind = kind };
            silence.Heard(readout);
        }

        Assert.InRange(silence.Limit.TotalSeconds, 23, 30);
    }
}
