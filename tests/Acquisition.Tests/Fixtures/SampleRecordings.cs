using System.Numerics;
using System.Text;
using static ThermoMonitor.Acquisition.Tests.Fixtures.Fids;

namespace ThermoMonitor.Acquisition.Tests.Fixtures;

/// <summary>A small valid file for every parser of recordings.</summary>
internal static class SampleRecordings
{
    public static TheoryData<string> Names =>
    [
        "a.nii", "a.nii.gz", "loops.nii", "bare.json", "a.rda", "a.SDAT", "a.SPAR", "a.dcm", "implicit", "a.IMA", "a.mrd", "a.h5",
        "P16.7", "P28.7", "vb.dat", "vd.dat",
    ];

    /// <returns>The file of that name, and the one to open, which is another for a sidecar.</returns>
    public static (string File, string Input) WriteSample(this ScratchFolder folder, string name)
    {
        const string Loops = """
            , "dim_5": "DIM_DYN", "dim_6": "DIM_DYN", "dim_7": "DIM_EDIT", "dim_7_header": {"EditCondition": ["OFF"]},
            "dim_5_header": {"EchoTime": {"start": 0.03, "increment": 0}}, "dim_6_header": {"WaterSuppressed": [true, true]}
            """;
        Complex[][] fids = [Brain(1), Brain(2), Brain(3), Water()];
        TwixScan[] scans =
        [
            new(Water(), 2) { Flag = TwixScan.PhaseCorrection }, new([]) { Flag = TwixScan.SyncData },
            new(Brain(1), 4), new(Brain(2), 6),
        ];
        folder.WritePair("a", fids);
        var bare = folder.Write("bare.nii", new NiftiFile(fids) { Json = null }.ToBytes());
        var file = name.Contains(".S") ? folder.File(name) : folder.Write(name, name switch
        {
            "a.nii" => new NiftiFile(fids) { Dwell = 0.000_833_4 }.ToBytes(),
            "a.nii.gz" => new NiftiFile(fids) { Gzip = true, Version = 1 }.ToBytes(),
            "loops.nii" => new NiftiFile(Series(4)) { Shape = [1, 1, 1, Points, 2, 2], Json = NiftiFile.Usual + Loops }.ToBytes(),
            "bare.json" => Encoding.UTF8.GetBytes($"{{{NiftiFile.Usual}, \"AcquisitionTime\": \"10:11:12\"}}"),
            "a.rda" => TextExports.Rda(Brain(), TextExports.RdaHeader.Replace("DwellTime: 500", "DwellTime: 833")),
            "a.dcm" => DicomFile.Standard(1, fids).With(0x0018_9052, "FD", 1200.0).ToBytes(),
            "implicit" => (DicomFile.Standard(1, fids) with { Implicit = true, UndefinedLengths = true }).ToBytes(),
            "a.IMA" => DicomFile.Csa(Brain()).ToBytes(),
            "a.mrd" =>
                [.. MrdBytes.Header(), .. MrdBytes.Scan(), .. MrdBytes.Image(), .. MrdBytes.Waveform(), .. MrdBytes.Scan()],
            "P16.7" => new PFile(Water(1), Water(2), Brain(1), Brain(2)) { Revision = 16, ValueBytes = 2 }.ToBytes(),
            "P28.7" => new PFile(Water(1), Water(2), Brain(1), Brain(2)) { Revision = 28.003f }.ToBytes(),
            "vb.dat" => TwixBytes.Vb(scans),
            "vd.dat" => TwixBytes.Vd([[new(Brain(9, 0, 0)[..64]) { Flag = TwixScan.Noise }], scans]),
            _ => File.ReadAllBytes(Prerequisite.SharedData("simulated/neonatal-interleaved.h5")),
        });
        return (file, name == "bare.json" ? bare : file);
    }
}
