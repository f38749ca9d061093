using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Acquisition.Opening.Exams;

/// <summary>The external phantom's gain series, and its voxel's volume where the series does not give it.</summary>
internal sealed record ExternalEntry(string GainSeries, double? VolumeMl);

/// <summary>The files and figures of one voxel: a region, or the calibration phantom. Paths are ready to open.</summary>
internal sealed record VoxelEntry(string Name, string GainSeries, string EchoSeries)
{
    public string? Spectrum { get; init; }

    public string? Water { get; init; }

    public ExternalEntry? External { get; init; }

    public IReadOnlyList<double>? Gains { get; init; }

    public IReadOnlyList<double>? EchoTimesMs { get; init; }

    public double? VolumeMl { get; init; }

    public double? ScanGain { get; init; }

    public double? TemperatureC { get; init; }
}

/// <summary>The small JSON file that names the series of an exam for <c>quantify</c>.</summary>
internal sealed record ExamFile(
    VoxelEntry Phantom, IReadOnlyDictionary<Metabolite, double> PhantomMM, IReadOnlyList<VoxelEntry> Regions)
{
    /// <summary>The version whose concentrations are those of three singlets, and that of a file which names none.</summary>
    public const int SchemaVersion = 1;

    /// <summary>From this version on they are those of a fit of the whole spectrum.</summary>
    public const int WholeSpectrumVersion = 2;

    private static readonly string[] VoxelNames =
    [
        "name", "recording", "gainSeries", "echoSeries", "spectrum", "water", "external", "gains", "echoTimesMs", "volumeMl",
        "gain", "voltage", "temperatureC",
    ];

    public PulseSequence? Sequence { get; init; }

    public double CsfT2Ms { get; init; }

    /// <summary>An LCModel basis for all its spectra; null to have one simulated.</summary>
    public string? Basis { get; init; }

    public bool UsesSinglets { get; init; }

    /// <summary>What each singlet measures, as Helms names it.</summary>
    public static string NameOf(Metabolite metabolite) =>
        metabolite switch { Metabolite.Naa => "tNAA", Metabolite.Cr => "tCr", _ => "Cho" };

    public static ExamFile Read(string path)
    {
        var file = TypedJson.Read(path, WholeSpectrumVersion)
            .Allow("schemaVersion", "sequence", "csfT2Ms", "basis", "external", "calibration", "regions");
        var phantom = file.Object("calibration")?.Allow([.. VoxelNames, "concentrationsMM"]) ?? throw file.Missing("calibration");
        var regions = file.Objects("regions") is { Count: > 0 } listed ? listed : throw file.Missing("regions");
        var metabolites = Enum.GetValues<Metabolite>();
        var known = phantom.Object("concentrationsMM")?.Allow([.. metabolites.Select(NameOf)]);
        var external = External(file.Object("external"));
        var exam = new ExamFile(
            Voxel(phantom, "calibration phantom"),
            metabolites.Where(each => known?.Positive(NameOf(each)) is not null)
                .ToDictionary(each => each, each => known!.Positive(NameOf(each))!.Value),
            [.. regions.Select((region, i) => Voxel(region.Allow(VoxelNames), $"region {i + 1}"))
                .Select(voxel => voxel with { External = voxel.External ?? external })])
        {
            Basis = file.Path("basis"),
            UsesSinglets = !(file.Number("schemaVersion") >= WholeSpectrumVersion) && file.Path("basis") is null,
            Sequence = file.Text("sequence") is { } name
                ? SequenceNames.Recognise(name) ?? throw file.Error($"'sequence' cannot be '{name}'. Use steam, press or slaser.")
                : null,
            CsfT2Ms = (file.Number("csfT2Ms") ?? EchoDecay.UsualCsfT2Ms) is >= 300 and <= 4000 and var t2
                ? t2
                : throw file.Error("'csfT2Ms' must be from 300 to 4000."),
        };
        return exam.Regions.GroupBy(region => region.Name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw file.Error($"Two regions are named '{twice.Key}'. Rename one.")
            : exam;
    }

    private static VoxelEntry Voxel(TypedJson voxel, string defaultName) => new(
        voxel.Text("name") ?? defaultName,
        voxel.Path("gainSeries") ?? voxel.Path("recording") ?? throw voxel.Missing("gainSeries"),
        voxel.Path("echoSeries") ?? voxel.Path("recording") ?? throw voxel.Missing("echoSeries"))
    {
        Spectrum = voxel.Path("spectrum") ?? voxel.Path("recording"),
        Water = voxel.Path("water"),
        External = External(voxel.Object("external")),
        Gains = voxel.Numbers("gains"),
        EchoTimesMs = voxel.Numbers("echoTimesMs"),
        VolumeMl = voxel.Positive("volumeMl"),
        ScanGain = voxel.Positive("voltage") is { } volts ? GainPoint.ToGain(volts) : voxel.Number("gain"),
        TemperatureC = voxel.Number("temperatureC") is var celsius && celsius is null or (>= 0 and <= 100)
            ? celsius
            : throw voxel.Error("'temperatureC' must be from 0 to 100."),
    };

    private static ExternalEntry? External(TypedJson? external) => external is null
        ? null
        : new(
            external.Allow("gainSeries", "volumeMl").Path("gainSeries") ?? throw external.Missing("gainSeries"),
            external.Positive("volumeMl"));
}
