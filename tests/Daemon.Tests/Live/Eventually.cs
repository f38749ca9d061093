namespace ThermoMonitor.Daemon.Tests.Live;

/// <summary>Waits on a condition. The limit is far beyond any real wait: it only keeps a failure from hanging.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static Task TrueAsync(Func<bool> condition, Func<string> otherwise) =>
        TrueAsync(() => Task.FromResult(condition()), otherwise);

    public static async Task TrueAsync(Func<Task<bool>> condition, Func<string> otherwise)
    {
        for (var deadline = DateTime.UtcNow + Limit; !await condition(); await Task.Delay(20, Cancellation))
        {
            if (DateTime.UtcNow > deadline)
            {
                Assert.Fail(otherwise());
            }
        }
    }
}
