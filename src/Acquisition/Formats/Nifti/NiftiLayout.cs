using System.Text.Json;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Formats.Nifti;

/// <summary>
/// What dimensions 5 to 7 of a NIfTI-MRS file mean: which holds the coils, and the order and settings of the rest.
/// </summary>
internal sealed class NiftiLayout
{
    private readonly MrsMetadata _metadata;
    private readonly Axis? _coils;
    private List<Axis> _inTime;

    /// <param name="header">The sizes.</param>
    /// <param name="metadata">The tags.</param>
    /// <param name="untaggedFifthIsCoil">The standard's default; files converted from DICOM have their coils combined.</param>
    public NiftiLayout(NiftiHeader header, MrsMetadata metadata, bool untaggedFifthIsCoil)
    {
        _metadata = metadata;
        var tags = Enumerable.Range(5, 3).Select(number => metadata.Text($"dim_{number}")?.Trim().ToUpperInvariant()).ToArray();
        tags[0] ??= untaggedFifthIsCoil && !tags.Contains("DIM_COIL") ? "DIM_COIL" : null;
        var axes = new List<Axis>();
        for (var number = 5; number <= 7; number++)
        {
            InputLimits.CheckCount(header.Length(number));
            axes.Add(new Axis(number, tags[number - 5] ?? "DIM_DYN", (int)header.Length(number), (int)Traces));
            Traces *= header.Length(number);
            InputLimits.CheckCount(Traces);
        }

        if (axes.Find(axis => axis is { Length: > 1, Tag: "DIM_ISIS" or "DIM_METCYCLE" }) is { } cycled)
        {
            throw new InputException(
                $"The scan has a {cycled.Tag} dimension, whose steps mean nothing alone. Combine them first, as FSL-MRS does.");
        }

        _coils = axes.Find(axis => axis is { Tag: "DIM_COIL", Length: > 1 });
        InputLimits.CheckShape(_coils?.Length ?? 1, header.Length(4));

        // Cycles turn within each dynamic, wherever the file keeps them.
        _inTime = [.. axes.Where(axis => axis != _coils).OrderBy(axis => axis.Tag is "DIM_EDIT" or "DIM_PHASE_CYCLE" ? 0 : 1)];
    }

    /// <summary>The number of single-coil FIDs in the file.</summary>
    public long Traces { get; } = 1;

    public bool HasEditDimension => _inTime.Exists(axis => axis.IsEdit);

    /// <summary>Echo times are in seconds by the standard, and in milliseconds if the longest is over 3.</summary>
    public static double EchoTimeToMs(double? longest) => longest > 3 ? 1 : 1000;

    /// <summary>
    /// The FIDs in order of acquisition, each a copy of <paramref name="common"/> with its own data and settings.
    /// </summary>
    public List<ExportedFid> Arrange(List<float[]> traces, ExportedFid common, double? repetitionTimeS, List<Notice> notes)
    {
        var stored = InTurn(traces, common);
        if (_inTime.Count(axis => axis.IsDynamic) < 2)
        {
            return stored;
        }

        // The dynamic dimensions change places among themselves.
        var backwards = new Stack<Axis>(_inTime.Where(axis => axis.IsDynamic));
        _inTime = _inTime.ConvertAll(axis => axis.IsDynamic ? backwards.Pop() : axis);
        var isFromTwix = _metadata.Text("ConversionMethod")?.Contains("spec2nii", StringComparison.OrdinalIgnoreCase) == true
            && _metadata.Text("OriginalFile")?.EndsWith(".dat", StringComparison.OrdinalIgnoreCase) != false;
        return DynamicOrder.Choose(stored, InTurn(traces, common), isFromTwix, repetitionTimeS, notes);
    }

    private List<ExportedFid> InTurn(List<float[]> traces, ExportedFid common)
    {
        var count = traces.Count / (_coils?.Length ?? 1);
        var echoTimes = Numbers(count, "EchoTime");
        var toMs = EchoTimeToMs(echoTimes.Max());
        var clocks = Numbers(count, MrsMetadata.TimeKey);
        var gains = Gains(count);
        var isGainSeries = gains.Distinct().Count() > 1;
        var kinds = Values(count, MrsMetadata.KindKey).Select(MrsMetadata.AsText).ToList();
        var suppressed = Values(count, "WaterSuppressed").Select(MrsMetadata.AsText).ToList();
        var hasReferences = suppressed.Contains("true");
        var edit = _inTime.Find(axis => axis.IsEdit);
        var conditions = edit is null ? null : Conditions(edit);

        var fids = new List<ExportedFid>(count);
        for (var index = 0; index < count; index++)
        {
            var first = _inTime.Sum(axis => IndexAlong(axis, index) * axis.Stride);
            fids.Add(common with
            {
                Coils =
                    [.. Enumerable.Range(0, _coils?.Length ?? 1).Select(coil => traces[first + (coil * (_coils?.Stride ?? 0))])],
                Kind = Enum.TryParse<ReadoutKind>(kinds[index], ignoreCase: true, out var kind) && Enum.IsDefined(kind) ? kind
                    : isGainSeries ? ReadoutKind.GainSeries
                    : hasReferences && suppressed[index] == "false" ? ReadoutKind.WaterReference
                    : ReadoutKind.Transient,
                Repetition = index,
                ClockS = clocks[index] ?? common.ClockS,
                EchoTimeMs = echoTimes[index] * toMs,
                TransmitGain = gains[index] ?? common.TransmitGain,
                Edit = conditions?[IndexAlong(edit!, index)],
            });
        }

        return fids;
    }

    private List<double?> Gains(int count)
    {
        var gains = Numbers(count, MrsMetadata.GainKey, "TransmitterGain", "TxGain", "Gain", "TG");
        return gains.Exists(gain => gain is not null)
            ? gains
            : [.. Numbers(count, "TransmitVoltage", "Voltage")
                .Select(volts => volts > 0 ? GainPoint.ToGain(volts.Value) : (double?)null)];
    }

    private List<EditCondition> Conditions(Axis edit)
    {
        var labels = _metadata.Along(edit.Number, edit.Length, "EditCondition");
        return [.. Enumerable.Range(0, edit.Length).Select(index =>
        {
            var label = (labels is null ? null : MrsMetadata.AsText(labels[index])) ?? "";
            var offsets = _metadata.EditOffsetsPpm(label);
            return new EditCondition(index, offsets.Count > 0
                ? offsets.Any(ppm => ppm is > 1.55 and < 5.2)
                : label.ToUpperInvariant() switch { "ON" => true, "OFF" => false, _ => null });
        })];
    }

    private List<double?> Numbers(int count, params string[] keys) => [.. Values(count, keys).Select(MrsMetadata.AsNumber)];

    // One value for each FID, from the first dimension whose header has one of the keys.
    private IEnumerable<JsonElement> Values(int count, params string[] keys)
    {
        foreach (var axis in _inTime)
        {
            if (keys.Select(key => _metadata.Along(axis.Number, axis.Length, key))
                .FirstOrDefault(each => each is not null) is { } values)
            {
                return Enumerable.Range(0, count).Select(index => values[IndexAlong(axis, index)]);
            }
        }

        return Enumerable.Repeat(default(JsonElement), count);
    }

    private int IndexAlong(Axis axis, int index) =>
        _inTime.TakeWhile(faster => faster != axis).Aggregate(index, (rest, faster) => rest / faster.Length) % axis.Length;

    private sealed record Axis(int Number, string Tag, int Length, int Stride)
    {
        public bool IsEdit => Tag == "DIM_EDIT" && Length > 1;

        public bool IsDynamic => Tag == "DIM_DYN" && Length > 1;
    }
}
