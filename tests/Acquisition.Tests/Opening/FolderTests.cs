using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Opening;

public sealed class FolderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Files_are_ordered_by_their_headers_and_strays_are_skipped_with_a_note()
    {
        foreach (var (name, instance) in new[] { ("a", 10), ("b", 9), ("c", 12), ("copy of a", 10) })
        {
            _folder.Write(name, DicomFile.Standard(instance, Brain(instance)).ToBytes());
        }

        _folder.Write("notes.txt", "coffee"u8.ToArray());
        _folder.Write("half", DicomFile.Standard(11, Brain()).ToBytes()[..900]);
        _folder.Write("other", DicomFile.Standard(1, Brain()).With(0x0018_1030, "LO", "another protocol").ToBytes());

        var recording = AssertReads(_folder.Path, Brain(9), Brain(10), Brain(12));
        Assert.Equal([36_672.5, 36_674.5, 36_678.5], recording.Readouts.Select(readout => readout.TimeS));
        Assert.All(
            ["notes.txt", "half", "other", "duplicate", "missing"],
            word => Assert.Contains(word, string.Join(' ', recording.Notes)));
    }

    [Fact]
    public void Ten_times_the_files_take_about_ten_times_the_work()
    {
        // Memory that is allocated counts the work, whatever else the machine is doing.
        long Work(int files)
        {
            for (var i = 0; i < files; i++)
            {
                var json = NiftiFile.Usual + $""", "AcquisitionTime": "10:{i / 30:00}:{2 * (i % 30):00}" """;
                _folder.Write($"{files}/{i}.nii", new NiftiFile(Brain()[..64]) { Json = json, Shape = [1, 1, 1, 64] }.ToBytes());
            }

            Directory.SetLastWriteTimeUtc(_folder.File($"{files}"), DateTime.UtcNow.AddMinutes(-1));
            var before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(files, RecordingReader.Open(_folder.File($"{files}")).Readouts.Count());
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Work(500), 0, 15 * Work(50));
    }

    [Fact]
    public void A_folder_with_a_scan_and_its_water_pairs_them()
    {
        _folder.WritePair("export/one", [Water()]);
        _folder.WritePair("export/two", [Brain()]);

        Assert.Equal("Wt", AssertReads(_folder.Path, Water(), Brain()).Kinds());
    }

    [Fact]
    public void A_folder_with_no_scan_or_two_is_refused()
    {
        AssertRefused(_folder.Path, "empty");

        _folder.WritePair("first", [Brain(1)]);
        _folder.WritePair("second", [Brain(2)]);
        AssertRefused(_folder.Path, "2 different scans");
    }
}
