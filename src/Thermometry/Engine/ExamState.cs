using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Engine;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry;

/// <summary>What one scan of an exam hands to the next. Immutable, and free of patient identifiers.</summary>
public sealed class ExamState
{
    internal ExamState(ExamRecord record) => Record = record;

    /// <summary>What an exam's first scan starts from.</summary>
    internal static ExamState Empty { get; } = new(new ExamRecord(ExamRecord.CurrentVersion));

    internal ExamRecord Record { get; }

    /// <summary>Reads what <see cref="ToBytes"/> wrote in this or any earlier release.</summary>
    /// <exception cref="FormatException">The bytes are damaged, or from a later release.</exception>
    public static ExamState FromBytes(ReadOnlySpan<byte> bytes)
    {
        try
        {
            var record = JsonSerializer.Deserialize(bytes, ExamJson.Default.ExamRecord);
            return record?.Version > ExamRecord.CurrentVersion
                    ? throw new FormatException("The exam state is from a later release.")
                : record is { Version: > 0 } && record.Voxel?.IsWhole != false ? new(record)
                : throw new FormatException("The exam state is incomplete.");
        }
        catch (JsonException error)
        {
            throw new FormatException("The exam state is damaged.", error);
        }
    }

    /// <summary>A versioned form for storage.</summary>
    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(Record, ExamJson.Default.ExamRecord);
}

/// <summary>The stored form of an <see cref="ExamState"/>. Recordings hold it: members may be added, never renamed.</summary>
internal sealed record ExamRecord(int Version)
{
    public const int CurrentVersion = 1;

    public double? Cem43Min { get; init; }

    public bool Cem43IsLowerBound { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Cem43T10Min { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Cem43T90Min { get; init; }

    public VoxelRecord? Voxel { get; init; }
}

/// <summary>What holds only for one voxel at one field.</summary>
internal sealed record VoxelRecord(double FrequencyMHz)
{
    // Beyond rounding in the headers, and beyond any retuning within an exam.
    private const double SameVoxelMm = 1;
    private const double SameVolumeShare = 0.05;
    private const double SameCarrierPpm = 0.3;

    // Version 1 has values for three peaks.
    private const int FewestPeaks = 3;

    public float[]? PositionMm { get; init; }

    public double? VolumeMl { get; init; }

    public WaterReference? Reference { get; init; }

    /// <summary>The coils' sensitivities in the reference, real and imaginary parts in turn.</summary>
    public double[]? Sensitivities { get; init; }

    public double? ResidualOffsetC { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool OffsetMayBeHeat { get; init; }

    public string? Calibration { get; init; }

    public double[]? ReferenceOffsets { get; init; }

    public SignalBaseline? Baseline { get; init; }

    public GainSample[]? GainSeries { get; init; }

    public PulseSequence? GainSequence { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HeatRecord? Heat { get; init; }

    /// <summary>Siemens' converter writes the origin for a position that it does not know.</summary>
    public bool IsKnownToBeAt(Vector3? positionMm) => PositionMm?.Any(mm => mm != 0) == true && positionMm is not null;

    [JsonIgnore]
    public bool IsWhole =>
        PositionMm is null or { Length: 3 }
        && (ReferenceOffsets is null || (ReferenceOffsets.Length >= 3 * FewestPeaks && ReferenceOffsets.Length % 3 == 0))
        && Baseline is null or { Amplitudes.Length: > FewestPeaks }
        && Reference?.IsWhole != false
        && Heat?.Baseline.IsWhole != false
        && GainSeries?.Contains(null) != true;

    /// <summary>A position that one side lacks is no evidence of another voxel; a carrier moved far is.</summary>
    public bool IsSameVoxel(ScanInfo scan, Vector3? positionMm) =>
        Math.Abs((scan.FrequencyMHz / FrequencyMHz) - 1) < SameCarrierPpm * 1e-6
        && !(Math.Abs((scan.VoxelVolumeMl / VolumeMl ?? 1) - 1) > SameVolumeShare)
        && (PositionMm is null || positionMm is null || Vector3.Distance(new(PositionMm), positionMm.Value) <= SameVoxelMm);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(ExamRecord))]
internal sealed partial class ExamJson : JsonSerializerContext;
