using System.Numerics;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Formats.Nifti;

public sealed class DynamicOrderTests : IDisposable
{
    private const string FromTwix = """, "ConversionMethod": "spec2nii v0.8.0", "OriginalFile": ["meas.dat"]""";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, 0.1, "", "dynamic-order-inferred")]
    [InlineData(false, 0.1, FromTwix, "dynamic-order-inferred")]
    [InlineData(true, 0, FromTwix, "dynamic-order-unknown")]
    [InlineData(false, 0, "", "dynamic-order-unknown")]
    [InlineData(true, 0, """, "dim_5_header": {"AcquisitionTimeS": {"start": 10, "increment": 8}}""", null)]
    [InlineData(true, 0, """, "dim_6_header": {"AcquisitionTimeS": {"start": 10, "increment": 2}}""", null)]
    [InlineData(false, 0, FromTwix + """, "dim_6_header": {"AcquisitionTimeS": {"start": 10, "increment": 12}}""", null)]
    public void Two_dynamic_dimensions_come_in_the_order_of_acquisition(
        bool laterIsFastest, double driftHz, string json, string? code)
    {
        Complex[][] course = [.. Enumerable.Range(0, 24).Select(index => Brain(index)
            .Select(
                (sample, n) => sample * Complex.FromPolarCoordinates(1, 2 * Math.PI * driftHz * index * n * DwellS)).ToArray())];
        var file =
            new NiftiFile([.. course.Select((_, stored) => course[laterIsFastest ? (stored % 6 * 4) + (stored / 6) : stored])])
            {
                Shape = [1, 1, 1, Points, 6, 4],
                Json = NiftiFile.Usual + """, "dim_5": "DIM_DYN", "dim_6": "DIM_DYN" """ + json,
            };

        Assert.Equal(code, AssertReads(_folder.Write("a.nii", file.ToBytes()), course).Notices.SingleOrDefault()?.Code);
    }
}
