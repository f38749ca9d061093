using System.Net;
using Microsoft.Extensions.Time.Testing;
using ThermoMonitor.Daemon.Settings.Security;

namespace ThermoMonitor.Daemon.Tests.Settings.Security;

public sealed class LoginThrottleTests
{
    [Fact]
    public async Task Many_wrong_logins_delay_their_own_address_alone_and_lock_nobody_out()
    {
        var time = new FakeTimeProvider();
        var throttle = new LoginThrottle(time);

        var wrong = Enumerable.Range(0, 100).Select(_ => throttle.WaitTurnAsync(IPAddress.Loopback, false).AsTask()).ToList();

        Assert.Equal(6, wrong.TakeWhile(login => login.IsCompleted).Count());
        Assert.False(await throttle.WaitTurnAsync(IPAddress.Loopback, true));
        Assert.True(await throttle.WaitTurnAsync(IPAddress.IPv6Loopback, true));
        time.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal(12, (await Task.WhenAll(wrong)).Count(answered => answered));
        Assert.True(await throttle.WaitTurnAsync(IPAddress.Loopback, true));
    }
}
