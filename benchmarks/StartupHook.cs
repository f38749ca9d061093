using System.Diagnostics.Tracing;

/// <summary>Loaded into the daemon by the runtime, which wants this very name, to report each large-object allocation.</summary>
internal sealed class StartupHook : EventListener
{
    public const string Marker = "large object:";

    private const EventKeywords GarbageCollection = (EventKeywords)1;
    private const uint LargeObjectHeap = 1;

    public static StartupHook? Listener { get; private set; }

    public static void Initialize() => Listener = new StartupHook();

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "Microsoft-Windows-DotNETRuntime")
        {
            EnableEvents(eventSource, EventLevel.Verbose, GarbageCollection);
        }
    }

    // The runtime raises this for every 100 KB allocated on a heap, which is about every large object.
    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        if (eventData.EventName?.StartsWith("GCAllocationTick", StringComparison.Ordinal) == true
            && eventData.Payload is [_, LargeObjectHeap, _, var bytes, _, var type, ..])
        {
            Console.Error.WriteLine($"{Marker} {type}, {bytes} bytes");
        }
    }
}
