using System.Text.Json.Serialization;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Daemon.Commands.Fit;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Commands.Quantification;

/// <summary>One region's quantities by one of Helms's methods.</summary>
internal sealed record MethodResult(
    int Method, ValueWithSigma WaterContentPercent, ValueWithSigma CsfPercent, ValueWithSigma TissueVolumeMl,
    Dictionary<string, ValueWithSigma?> ConcentrationsMM)
{
    /// <summary>The fit of the whole spectrum, with this method's concentrations.</summary>
    public Dictionary<string, MetaboliteLevel>? Metabolites { get; init; }

    [JsonIgnore]
    public double SpectrumScale { get; init; }
}

/// <summary>One region. The quantities at its top level are those of the exam's chosen method.</summary>
internal sealed record RegionResult(
    [property: JsonIgnore] MeasuredVoxel Voxel,
    [property: JsonIgnore] WaterCompartments Water,
    [property: JsonIgnore] MethodResult Chosen,
    [property: JsonPropertyOrder(1)] IReadOnlyList<MethodResult> Methods)
{
    public string Name => Voxel.Entry.Name;

    public ValueWithSigma WaterContentPercent => Chosen.WaterContentPercent;

    public ValueWithSigma CsfPercent => Chosen.CsfPercent;

    public ValueWithSigma TissueVolumeMl => Chosen.TissueVolumeMl;

    public Dictionary<string, ValueWithSigma?> ConcentrationsMM => Chosen.ConcentrationsMM;

    public Dictionary<string, MetaboliteLevel>? Metabolites => Chosen.Metabolites;

    public double? LacToNaa => Voxel.Spectrum?.Study?.LacToNaa?.Value;

    public double VolumeMl => Voxel.Correction.VolumeMl;

    public ValueWithSigma TransmitReference => SensitivityCorrection.Reference(Voxel.Correction.Gain);

    public double? FlipAngleDeg => Voxel.Correction.FlipAngleDeg;

    public ValueWithSigma TissueT2Ms => Water.TissueT2Ms;

    public double CsfT2Ms => Water.CsfT2Ms.Value;

    public bool CsfT2IsFixed => Water.IsCsfT2Fixed;
}

/// <summary>Helms's quantification of every region of an exam, which is also what <c>quantify --json</c> prints.</summary>
internal sealed record QuantifiedExam(int SchemaVersion, int Method, IReadOnlyList<RegionResult> Regions) : ResultWithWarnings
{
    /// <summary>What gave <c>concentrationsMM</c>.</summary>
    public string Amplitudes { get; init; } = "";

    /// <param name="path">The exam file.</param>
    /// <param name="wanted">By default Method 1, or Method 2 if an external phantom is missing.</param>
    /// <param name="settings">For the singlet fit.</param>
    /// <param name="basis">A basis file to use in place of the exam's.</param>
    public static QuantifiedExam Of(string path, HelmsMethod? wanted, ChosenSettings settings, string? basis = null)
    {
        var exam = ExamFile.Read(path);
        exam = basis is null ? exam : exam with { Basis = basis, UsesSinglets = false };
        var plan = new FitPlan(
            exam.Basis, new() { Sequence = exam.Sequence ?? settings.Thermometer.Sequence }, null, settings.Thermometer);
        var lacksExternal = exam.Regions.Prepend(exam.Phantom).FirstOrDefault(voxel => voxel.External is null);
        var method = wanted ?? (lacksExternal is null ? HelmsMethod.Combined : HelmsMethod.ReciprocityOnly);
        if (lacksExternal is not null && method != HelmsMethod.ReciprocityOnly)
        {
            throw new InputException(
                $"{path}: Method {(int)method} needs the external phantom, and '{lacksExternal.Name}' has no 'external'. Add "
                + "it, or use --method 2.");
        }

        var phantom = MeasuredVoxel.Of(exam.Phantom, exam, path, settings, plan);
        var standard = new Standard(
            phantom.Correction,
            phantom.FitEchoes(EchoDecay.FitSolution),
            phantom.Singlets.Where(singlet => exam.PhantomMM.ContainsKey(singlet.Key))
                .ToDictionary(singlet => singlet.Key, singlet => singlet.Value / exam.PhantomMM[singlet.Key]));
        var ofSpectra = new SpectrumStandard(
            phantom.Spectrum?.Study?.Fit,
            exam.PhantomMM.Select(known => (SumOf(known.Key), known.Value)),
            plan.Basis is { IsPerProton: false } ? null : standard.Water);
        var regions = exam.Regions.Select(
            entry => Quantify(MeasuredVoxel.Of(entry, exam, path, settings, plan), standard, ofSpectra, exam, method)).ToList();
        if (regions.Find(region => QuantificationChecks.IsNoTissue(region.WaterContentPercent.Value, region.CsfPercent.Value))
            is { } absurd)
        {
            throw new NoResultException(
                $"{path}: '{absurd.Name}' comes to {absurd.WaterContentPercent.Value:F0} % water and "
                + $"{absurd.CsfPercent.Value:F0} % CSF, which no tissue has. Check the volumes, and that all its signals are on "
                + "the scale of the calibration phantom's.");
        }

        var warnings = regions.SelectMany(region => Doubts(region, phantom, exam.UsesSinglets)).Concat(Doubts(phantom)).ToList();

        // What is said of a basis holds for every voxel that shares it, and is said once.
        warnings.AddRange(
            from voxel in regions.Select(region => region.Voxel).Append(phantom)
            from notice in voxel.Spectrum?.Study?.Notices ?? []
            group voxel.Entry.Name by notice into names
            select names.Key with { Text = $"{string.Join(", ", names)}: {names.Key.Text}" });
        if (ofSpectra.IsWater && regions.Exists(region => region.Metabolites is not null))
        {
            warnings.Add(QuantificationChecks.WaterStandard);
        }

        if (wanted is null && lacksExternal is not null)
        {
            warnings.Insert(0, QuantificationChecks.NoExternalPhantom(lacksExternal.Name));
        }

        return new QuantifiedExam(ExamFile.SchemaVersion, (int)method, regions)
        {
            Amplitudes = exam.UsesSinglets ? "singlets" : "whole-spectrum",
            Notices = warnings,
        };
    }

    private static string SumOf(Metabolite singlet) => singlet == Metabolite.Cho ? "tCho" : ExamFile.NameOf(singlet);

    private static RegionResult Quantify(
        MeasuredVoxel voxel, Standard standard, SpectrumStandard ofSpectra, ExamFile exam, HelmsMethod chosen)
    {
        var signals = new RegionSignals(
            voxel.Correction, voxel.FitEchoes(points => EchoDecay.FitTissue(points, exam.CsfT2Ms)), voxel.Singlets);
        var methods = new List<MethodResult>();
        foreach (var method in Enum.GetValues<HelmsMethod>())
        {
            if (TissueQuantities.Of(signals, standard, method) is { } tissue)
            {
                var study = voxel.Spectrum?.Study;
                var fitted =
                    (study?.Fit.Signals ?? []).ToDictionary(each => each.Name, each => ofSpectra.ConcentrationMM(each, tissue));
                ValueWithSigma? OfSinglet(Metabolite singlet) =>
                    tissue.ConcentrationsMM.TryGetValue(singlet, out var mM) ? mM : null;
                var concentrations = Enum.GetValues<Metabolite>().ToDictionary(
                    ExamFile.NameOf, each => exam.UsesSinglets ? OfSinglet(each) : fitted.GetValueOrDefault(SumOf(each)));

                // Helms's "Cho" is the sum, whatever a basis calls free choline.
                foreach (var (name, mM) in exam.UsesSinglets ? [] : fitted)
                {
                    concentrations.TryAdd(name, mM);
                }

                methods.Add(new(
                    (int)method, tissue.WaterContent * 100, tissue.CsfFraction * 100, tissue.TissueVolumeMl, concentrations)
                {
                    Metabolites = study?.Metabolites.ToDictionary(
                        row => row.Key, row => row.Value with { ConcentrationMM = fitted[row.Key]?.Value }),
                    SpectrumScale = tissue.SpectrumScale,
                });
            }
        }

        return new RegionResult(voxel, signals.Water, methods.Single(each => each.Method == (int)chosen), methods);
    }

    private static IEnumerable<Notice> Doubts(MeasuredVoxel voxel) =>
        QuantificationChecks.OfGains(voxel.Entry.Name, voxel.Correction);

    private static IEnumerable<Notice> Doubts(RegionResult region, MeasuredVoxel phantom, bool bySinglets) =>
        Doubts(region.Voxel).Concat(QuantificationChecks.OfRegion(
            region.Name,
            region.WaterContentPercent.Value,
            [.. region.ConcentrationsMM.Where(pair => pair.Value is null).Select(pair => pair.Key)],
            region.Voxel.Spectrum?.Scan,
            phantom.Spectrum?.Scan,
            bySinglets));
}

[JsonSerializable(typeof(QuantifiedExam))]
internal sealed partial class QuantificationJson : JsonSerializerContext;
