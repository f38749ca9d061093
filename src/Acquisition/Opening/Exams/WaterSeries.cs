using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Acquisition.Opening.Exams;

/// <summary>A transmit-gain series, with what its source says of the scan.</summary>
/// <param name="Points">Possibly none.</param>
/// <param name="InVolts">True if the source gave voltages, so that the transmit reference is one too.</param>
/// <param name="Scan">Null for a table.</param>
/// <param name="ScanGain">The gain of the source's other readouts, if they have one.</param>
internal sealed record GainSeries(IReadOnlyList<GainPoint> Points, bool InVolts, ScanInfo? Scan, double? ScanGain)
{
    /// <exception cref="NoResultException">The series gives no result; the message says which gains to add.</exception>
    public Sensitivity Fit(string path, PulseSequence? sequence) => TryFit(sequence, ScanGain) is var fit && fit.Advice is null
        ? fit
        : throw new NoResultException($"{path}: {fit.Advice}");

    public Sensitivity TryFit(PulseSequence? sequence, double? scanGain) =>
        GainCurve.Fit(Points, sequence ?? Scan?.Sequence ?? PulseSequence.Steam, scanGain, InVolts);
}

/// <summary>An echo-time series, with what its source says of the scan.</summary>
internal sealed record EchoSeries(IReadOnlyList<EchoPoint> Points, ScanInfo? Scan, double? ScanGain);

/// <summary>Reads Helms's two series of unsuppressed water, from a recording or from a table typed at the console.</summary>
internal static class WaterSeries
{
    private static readonly CsvColumn Gain = new("gain", "tg", "transmitGain", "transmitterGain");
    private static readonly CsvColumn Voltage = new("voltage", "volts", "transmitVoltage", "voltageV");
    private static readonly CsvColumn GainOrVoltage = new([Gain.Name, .. Voltage.Names, .. Gain.Names]);
    private static readonly CsvColumn EchoTime = new("echoTimeMs", "te", "teMs", "echoTime");
    private static readonly CsvColumn Signal = new("signal", "amplitude", "waterSignal");

    /// <param name="path">A table or a recording.</param>
    /// <param name="external">Takes the points flagged as the external phantom's, where a recording has both kinds.</param>
    /// <param name="gains">One for each FID of a recording that does not say its gains.</param>
    public static GainSeries ReadGains(string path, bool external = false, IReadOnlyList<double>? gains = null)
    {
        if (IsTable(path))
        {
            return gains is null
                ? ReadGainTable(path)
                : throw FileErrors.In(path, "A table has its own gains. Leave --gains out.");
        }

        var (scan, fids) = Measure(path);
        var (wanted, other) = external
            ? (ReadoutKind.ExternalGainSeries, ReadoutKind.GainSeries)
            : (ReadoutKind.GainSeries, ReadoutKind.ExternalGainSeries);
        var flagged = fids.FindAll(fid => fid.Kind == wanted) is { Count: > 0 } found
            ? found
            : fids.FindAll(fid => fid.Kind == other);
        if (gains is not null)
        {
            var series = flagged.Count > 0 ? flagged : fids;
            return gains.Count == series.Count
                ? new([.. gains.Zip(series, (gain, fid) => new GainPoint(gain, fid.Signal))], false, scan, null)
                : throw FileErrors.In(
                    path, $"It has {series.Count} FIDs, and {gains.Count} gains were given. Give one for each.");
        }

        return flagged.Count > 0
            ? new([.. flagged.Select(fid => new GainPoint(fid.Gain ?? double.NaN, fid.Signal))], false, scan, ScanGain(fids))
            : throw new NoResultException(
                $"{path}: It holds no gain series (MRD flag 58, or TransmitGain in a NIfTI-MRS dimension header). Give its "
                + "gains, or scan one at the gains 40, 55, 70, 85, 100, 115.");
    }

    /// <param name="path">A table or a recording.</param>
    /// <param name="echoTimesMs">One for each FID of a recording that does not say its echo times.</param>
    public static EchoSeries ReadEchoes(string path, IReadOnlyList<double>? echoTimesMs = null)
    {
        if (IsTable(path))
        {
            var table = CsvTable.Read(path, EchoTime, Signal);
            return new(
                [.. table.Rows.Select(row => new EchoPoint(Size(table, row, EchoTime, "ms"), Size(table, row, Signal)))],
                null,
                null);
        }

        var (scan, fids) = Measure(path);
        var series = fids.FindAll(fid => fid.Kind == ReadoutKind.EchoSeries) is { Count: > 0 } flagged
            ? flagged
            : fids.FindAll(fid => fid.Kind is ReadoutKind.Transient or ReadoutKind.WaterReference);
        var times = echoTimesMs ?? [.. series.Select(fid => fid.EchoTimeMs).OfType<double>()];
        return times.Count == series.Count
            ? new([.. times.Zip(series, (te, fid) => new EchoPoint(te, fid.Signal))], scan, ScanGain(series))
            : throw FileErrors.In(
                path, $"It has {series.Count} FIDs and {times.Count} echo times. Give one for each in 'echoTimesMs'.");
    }

    private static bool IsTable(string path) => Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV" or ".TXT";

    private static GainSeries ReadGainTable(string path)
    {
        var table = CsvTable.Read(path, GainOrVoltage, Signal);
        var heading = table.Heading(Gain)?.ToUpperInvariant();
        var inWholeDecibels = heading?.Replace(" ", "", StringComparison.Ordinal) is [.., '(' or '[', 'D', 'B', _];
        double GainOf(CsvRow row) => heading is null ? GainPoint.ToGain(Size(table, row, Voltage, "V"))
            : inWholeDecibels ? 10 * table.Number(row, Gain, "dB")
            : table.Number(row, Gain);

        var points = table.Rows.Select(row => new GainPoint(GainOf(row), Size(table, row, Signal))).ToList();
        return new GainSeries(points, InVolts: heading is null, null, null);
    }

    private static double Size(CsvTable table, CsvRow row, CsvColumn column, params string[] units) =>
        table.Number(row, column, units) is >= 0 and var size
            ? size
            : throw table.Error(row, $"'{table.Heading(column)}' cannot be negative. Type its magnitude.");

    private static double? ScanGain(List<Measured> fids) =>
        fids.FindLast(
            fid => fid is { Kind: not (ReadoutKind.GainSeries or ReadoutKind.ExternalGainSeries), Gain: not null })?.Gain;

    private static (ScanInfo Scan, List<Measured> Fids) Measure(string path)
    {
        var recording = RecordingReader.OpenAsStored(path);
        var fids = new List<Measured>();
        foreach (var readout in recording.Readouts)
        {
            using (readout)
            {
                if (readout.Kind.IsFid())
                {
                    fids.Add(new Measured(readout.Kind, readout.TransmitGain, readout.EchoTimeMs, WaterAmplitude.Of(readout)));
                }
            }
        }

        return (recording.Header.Scan, fids);
    }

    private sealed record Measured(ReadoutKind Kind, double? Gain, double? EchoTimeMs, double Signal);
}
