using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Opening.Exams;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Commands.Fit;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Daemon.Commands.Quantification;

/// <summary>One voxel of an exam, with its series read and its gain series and spectrum fitted.</summary>
internal sealed record MeasuredVoxel(
    VoxelEntry Entry, SensitivityCorrection Correction, EchoSeries Echoes, VoxelSpectrum? Spectrum)
{
    public IReadOnlyDictionary<Metabolite, ValueWithSigma> Singlets => Spectrum?.Singlets ?? [];

    /// <param name="entry">What the exam file says.</param>
    /// <param name="exam">The whole exam.</param>
    /// <param name="examPath">For messages.</param>
    /// <param name="settings">For the singlet fit.</param>
    /// <param name="plan">For the fit of the whole spectrum.</param>
    public static MeasuredVoxel Of(VoxelEntry entry, ExamFile exam, string examPath, ChosenSettings settings, FitPlan plan)
    {
        InputException Unknown(string what) =>
            new($"{examPath}: The volume of {what} is in neither its files nor the exam file. Add its 'volumeMl'.");

        var gains = WaterSeries.ReadGains(entry.GainSeries, external: false, entry.Gains);
        var echoes = WaterSeries.ReadEchoes(entry.EchoSeries, entry.EchoTimesMs);
        var spectrum = entry.Spectrum switch
        {
            null => null,
            var path when exam.UsesSinglets => VoxelSpectrum.BySinglets(path, entry.Water, settings, plan),
            var path => VoxelSpectrum.Whole(path, entry.Water, plan),
        };
        ScanInfo?[] scans = [echoes.Scan, spectrum?.Scan, gains.Scan];
        var sequence = exam.Sequence ?? settings.Thermometer.Sequence
            ?? scans.Select(scan => scan?.Sequence).FirstOrDefault(s => s is not null);

        ExternalReference? external = null;
        if (entry.External is { } phantom)
        {
            var series = WaterSeries.ReadGains(phantom.GainSeries, external: true);
            external = new(
                series.Fit(phantom.GainSeries, sequence),
                phantom.VolumeMl ?? series.Scan?.VoxelVolumeMl ?? throw Unknown("the external phantom's voxel"));
        }

        var volumeMl = entry.VolumeMl ?? scans.Select(scan => scan?.VoxelVolumeMl).FirstOrDefault(ml => ml is not null)
            ?? throw Unknown($"'{entry.Name}'");
        var correction = new SensitivityCorrection(gains.Fit(entry.GainSeries, sequence), volumeMl, external)
        {
            ScanGain = entry.ScanGain ?? echoes.ScanGain ?? gains.ScanGain,
            TemperatureC = exam.Phantom.TemperatureC is null ? null : entry.TemperatureC ?? QuantificationChecks.BodyTemperatureC,
        };
        return QuantificationChecks.HoldsAt(correction.FlipAngleDeg)
            ? new MeasuredVoxel(entry, correction, echoes, spectrum)
            : throw new NoResultException(
                $"{examPath}: The gain of '{entry.Name}' gives a flip angle of {correction.FlipAngleDeg:F0}°, and the correction "
                + $"holds from {QuantificationChecks.LeastFlipAngleDeg}° to {QuantificationChecks.MostFlipAngleDeg}°. "
                + "Check that it is in the unit of the gain series, or scan again at the gain that "
                + "'sensitivity' gives.");
    }

    /// <summary>Fits the echo series, naming its file if that fails.</summary>
    public T FitEchoes<T>(Func<IReadOnlyList<EchoPoint>, T> fit) =>
        RecordingArguments.Naming(Entry.EchoSeries, () => fit(Echoes.Points));
}
