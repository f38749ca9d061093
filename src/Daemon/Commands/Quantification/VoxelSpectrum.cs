using ThermoMonitor.Daemon.Commands.Analysis;
using ThermoMonitor.Daemon.Commands.Fit;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Commands.Quantification;

/// <summary>The spectrum of one voxel of an exam.</summary>
/// <param name="Input">Its file.</param>
/// <param name="Scan">Its header.</param>
/// <param name="Mean">Its aligned mean.</param>
/// <param name="Study">The fit of the whole of it; null where the singlets give the concentrations and that fit fails.</param>
/// <param name="Singlets">The engine's amplitudes, where they give the concentrations.</param>
internal sealed record VoxelSpectrum(
    string Input, ScanInfo Scan, Fid? Mean, MetaboliteStudy? Study, Dictionary<Metabolite, ValueWithSigma> Singlets)
{
    public static VoxelSpectrum Whole(string input, string? water, FitPlan plan)
    {
        var fitted = FittedRecording.Of(input, water, plan).RequireResult();
        return new(input, fitted.Scan, fitted.Mean.Fid, fitted.Study, []);
    }

    public static VoxelSpectrum BySinglets(string input, string? water, ChosenSettings settings, FitPlan plan)
    {
        var analysis = AnalyzedRecording.Of(input, water, settings).RequireResult();
        var singlets = Enum.GetValues<Metabolite>()
            .Select(metabolite => (Metabolite: metabolite, Found: analysis.Summary.References[metabolite]))
            .Where(singlet => singlet.Found is { Amplitude: > 0 })
            .ToDictionary(each => each.Metabolite, each => new ValueWithSigma(each.Found!.Amplitude, each.Found.AmplitudeSigma));

        var (scan, mean) = (plan.Amend(analysis.Header.Scan), MeanSpectrum.Of(analysis.Thermometer));
        var study = mean is not null && plan.BasisFor(input, scan) is { } basis
            ? MetaboliteStudy.Of(mean, scan, basis, null)
            : null;
        return new(input, analysis.Header.Scan, mean?.Fid, study?.Refusal is null ? study : null, singlets);
    }
}
