using System.Diagnostics;

namespace ThermoMonitor.Acquisition.Core.Exports;

/// <summary>
/// The names in a folder. Each file of a folder looks for its companions, so the last listing is kept while the folder stands
/// still.
/// </summary>
internal sealed class FolderListing
{
    // A folder's time is coarse: by this much on a local disk, and by up to two seconds on a share, which the short life covers.
    private static readonly TimeSpan ClockGrain = TimeSpan.FromMilliseconds(20), Life = TimeSpan.FromSeconds(1);

    // For each thread, as a batch or a daemon may read several folders at once.
    [ThreadStatic]
    private static FolderListing? _last;

    private readonly string _folder;
    private readonly DateTime _changedAt;
    private readonly bool _wasSettled;
    private readonly long _listedAt;

    private FolderListing(DirectoryInfo folder)
    {
        (_folder, _changedAt) = (folder.FullName, folder.LastWriteTimeUtc);
        _wasSettled = (DateTime.UtcNow - _changedAt).Duration() > ClockGrain;
        Names = [.. folder.EnumerateFiles("*", new EnumerationOptions()).Select(file => file.Name).Order(StringComparer.Ordinal)];
        ByStem = Names.ToLookup(WholeFile.Stem, StringComparer.OrdinalIgnoreCase);
        _listedAt = Stopwatch.GetTimestamp();
    }

    /// <summary>In a fixed order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>By <see cref="WholeFile.Stem"/>, in any letter case.</summary>
    public ILookup<string, string> ByStem { get; }

    /// <summary>The listing of the folder that holds this file.</summary>
    public static FolderListing Around(string path)
    {
        var folder = new FileInfo(path).Directory!;
        return _last is { _wasSettled: true } last
            && (last._folder, last._changedAt) == (folder.FullName, folder.LastWriteTimeUtc)
            && Stopwatch.GetElapsedTime(last._listedAt) < Life
                ? last
                : _last = new FolderListing(folder);
    }
}
