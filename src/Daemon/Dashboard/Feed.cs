using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text.Json;
using ThermoMonitor.Daemon.Mqtt;
using ThermoMonitor.Daemon.Mrd;
using ThermoMonitor.Daemon.Reports;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Storage;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Daemon.Dashboard;

/// <summary>
/// One browser's stream of server-sent events. It takes snapshots at its own pace, so a slow browser gets fewer of them
/// and nothing queues behind it. Their steady beat is also how the page knows that the daemon is alive.
/// </summary>
internal sealed class Feed(
    ScannerRegistry scanners,
    MonitorSettings settings,
    Topics topics,
    Publisher publisher,
    SessionStore store,
    MrdListener socket,
    TimeProvider time)
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(250);

    private Scanner? _shown;
    private TrendCursor _trend;
    private SpectrumView? _spectrum;

    public async Task StreamAsync(HttpContext context, CancellationToken stopping)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        context.Response.ContentType = "text/event-stream";
        context.Response.Headers["X-Accel-Buffering"] = "no";
        try
        {
            await SseFormatter.WriteAsync(
                FramesAsync(context.Request.Query["scanner"], end.Token), context.Response.Body, Format, end.Token);
        }
        catch (OperationCanceledException)
        {
            // The browser left, or the daemon is stopping and must not wait for it to read what is buffered.
            context.Abort();
        }
    }

    private static void Format(SseItem<Frame> item, System.Buffers.IBufferWriter<byte> output)
    {
        using var writer = new Utf8JsonWriter(output);
        JsonSerializer.Serialize(writer, item.Data, DashboardJson.Instance.Frame);
    }

    private async IAsyncEnumerable<SseItem<Frame>> FramesAsync(string? wanted, [EnumeratorCancellation] CancellationToken end)
    {
        using var timer = new PeriodicTimer(Beat, time);
        do
        {
            var views = scanners.Views()
                .Where(view => view.Session is not null || view.Alarms.Count > 0)
                .OrderBy(view => view.Name)
                .ToList();
            var site = new Site(
                topics.Station, settings.Profile, settings.Alarms, $"{socket.EndPoint}", publisher.IsConnected, store.Fault);
            var tiles =
                views.Select(view => new Tile(view.Name, view.State, view.Last?.TrackedC, view.Last?.TrackedSigmaC, view.Alarms));
            yield return new(new(site, [.. tiles], Choose(views, wanted) is { } chosen ? DetailOf(chosen) : null));
        }
        while (await timer.WaitForNextTickAsync(end));
    }

    // Left to itself the page stays with one scanner while that scans, then moves to the one that started last.
    private ScannerView? Choose(List<ScannerView> views, string? wanted) =>
        views.Find(view => view.Name == wanted)
        ?? views.MaxBy(view => (view.Session is { EndedAt: null }, view.Name == _shown?.Name, view.Session?.StartedAt));

    private Detail? DetailOf(ScannerView view)
    {
        if (scanners.Find(view.Name) is not { } scanner)
        {
            return null;
        }

        scanner.Live?.RequestSpectrum();
        var (from, points, next) = scanner.TrendAfter(_trend);
        var spectrum = scanner.Spectrum;
        var changed = scanner != _shown || !ReferenceEquals(spectrum, _spectrum);
        (_shown, _trend, _spectrum) = (scanner, next, spectrum);
        return new(
            view, WaterWords.Of((view.Last ?? view.Reading)?.WaterSource), from, points, changed, changed ? spectrum : null);
    }
}
