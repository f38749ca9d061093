using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Tests.Sessions;

public sealed class TrendBufferTests
{
    [Fact]
    public void A_long_session_is_thinned_in_order_and_keeps_a_short_peak()
    {
        var trend = new TrendBuffer(capacity: 100);
        for (var i = 0; i < 10_000; i++)
        {
            trend.Add(new() { Session = "s", TimeS = i, TrackedC = i == 777 ? 60 : 37 });
        }

        var points = trend.From(0);
        Assert.InRange(points.Length, 50, 100);
        Assert.Equal(points.OrderBy(point => point.TimeS), points);
        Assert.Equal(60, points.Max(point => point.TrackedC));
        Assert.InRange(points[^1].TimeS, 10_000 - trend.Stride, 10_000);
    }
}
