using System.Numerics;
using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry.Engine;

/// <summary>
/// What is known of one voxel: begun from the exam's last scan if that was in the same place, and handed to the next.
/// </summary>
internal sealed class VoxelState
{
    private readonly ScanInfo _scan;
    private readonly string _calibration;
    private readonly Vector3? _positionMm;

    public VoxelState(ScanInfo scan, ThermometerSettings settings, VoxelRecord? earlier, Vector3? positionMm)
    {
        (_scan, _positionMm, _calibration) = (scan, positionMm, settings.Calibration.Name);
        Carried = earlier?.IsSameVoxel(scan, positionMm) == true ? earlier : null;
        HasLeftEarlierVoxel = Carried is null && earlier is not (null or { Reference: null, GainSeries: null });
        Offsets = new ReferenceOffsets(Carried?.Calibration == _calibration ? Carried?.ReferenceOffsets : null);
        Estimator = new TemperatureEstimator(scan.FrequencyMHz, settings, Offsets, Carried?.ResidualOffsetC);
        Gains = new GainSeries(settings.Sequence ?? scan.Sequence, Carried?.GainSeries, Carried?.GainSequence);
        Receive = new ReceiveSensitivity(scan, Carried?.Baseline);
        if (Carried?.Reference is { } reference)
        {
            Estimator.SetReference(reference, replaces: false, carried: true);
            Estimator.CarrierChangeHz = 1e6 * (scan.FrequencyMHz - Carried.FrequencyMHz);
        }
    }

    public VoxelRecord? Carried { get; }

    /// <summary>Whether the exam had a water reference or a gain series that does not hold here.</summary>
    public bool HasLeftEarlierVoxel { get; }

    public ReferenceOffsets Offsets { get; }

    public TemperatureEstimator Estimator { get; }

    public GainSeries Gains { get; }

    /// <summary>Null once amplitudes have stopped being comparable.</summary>
    public ReceiveSensitivity? Receive { get; set; }

    public VoxelRecord ToRecord(ReadoutRouter router)
    {
        var own = router.OwnWaterAsReference();
        var keepsCarried = own is null && router.ReferenceCount == 0 && Carried?.Reference is not null;
        return new(keepsCarried ? Carried!.FrequencyMHz : _scan.FrequencyMHz)
        {
            PositionMm = _positionMm is { } p ? [p.X, p.Y, p.Z] : Carried?.PositionMm,
            VolumeMl = _scan.VoxelVolumeMl ?? Carried?.VolumeMl,
            Reference = own ?? router.Reference,
            Sensitivities = keepsCarried ? Carried!.Sensitivities : router.Sensitivities,
            ResidualOffsetC = own is null ? Estimator.OffsetToCarryC : null,
            Calibration = _calibration,
            ReferenceOffsets = Offsets.ToCarry(),
            Baseline = Receive?.Baseline ?? Carried?.Baseline,
            GainSeries = Gains.Points.Count > 0 ? [.. Gains.Points] : null,
            GainSequence = Gains.Sequence,
        };
    }
}
