using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Distribution;

public sealed class RestingScanTests(ITestOutputHelper output)
{
    // The public references are a few FIDs each. Taken in turn, they differ from their baseline as real excitations do.
    [Theory]
    [InlineData("siemens-7t-brain-4-coils", "water.nii.gz")]
    [InlineData("siemens-7t-brain-raw", "water.h5")]
    [InlineData("siemens-3t-brain-series", "water")]
    public void Real_unsuppressed_FIDs_at_rest_show_no_hot_spot(string folder, string file)
    {
        var real = Scanned.Real(folder, file);
        var series = Enumerable.Repeat(real.Readouts, 8).SelectMany(readouts => readouts);
        var scan = Scanned.Of(new Recording(real.Header, series), edit: (index, readout) => readout.TimeS = 2 * index);

        var spreadsC = scan.Usable.Select(reading => reading.Distribution!.T10C - reading.Distribution.T90C).ToList();
        output.WriteLine($"{folder}: {spreadsC.Count} of {scan.Readings.Count} read; T10 - T90 is {spreadsC.Average():F2} °C, "
            + $"at most {spreadsC.Max():F2}; highest T10 {scan.Summary.MaxT10C:F1}, mean {scan.Summary.TemperatureC:F1}");
        Assert.InRange(spreadsC.Count, 0.75 * scan.Readings.Count, scan.Readings.Count);
        Assert.InRange(scan.Summary.MaxT10C!.Value - scan.Summary.TemperatureC!.Value, 0, 2);
    }
}
