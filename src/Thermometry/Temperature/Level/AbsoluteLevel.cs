using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Singlets;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Level;

/// <summary>
/// What ties a voxel's temperatures to an absolute scale, and the evidence for it: the water references, the field at their
/// moments, and how far residual water reads from them. Every water source takes its level from here.
/// </summary>
internal sealed class AbsoluteLevel(WeightedTemperature weighted, double? carriedOffsetC)
{
    // Where water lies from the singlets' origin at body temperature; a frame need only be near.
    private const double UsualWaterPpm = 2.05;

    private readonly double _cPerHz = weighted.NominalCPerHz;
    private readonly FrequencyAtReference _singlets = new();
    private readonly FrequencyAtReference _residual = new();
    private readonly RunningMean _earlierOffsetsC = carriedOffsetC is { } offsetC ? new RunningMean().With(offsetC, 0) : new();
    private bool _carriesOffset = carriedOffsetC is not null;
    private double? _frameHz;
    private int _sense = 1;
    private bool _learnsOffset;
    private bool _isCarried;

    public WaterReference? Reference { get; private set; }

    /// <summary>The number of references in this scan, consecutive ones counting once.</summary>
    public int ReferencesInScan { get; private set; }

    /// <summary>The time between the last two of them.</summary>
    public double? ReferenceIntervalS { get; private set; }

    /// <summary>The temperatures at the references before the present one.</summary>
    public RunningMean EarlierTemperatures { get; } = new();

    /// <summary>Their course.</summary>
    public TrendFilter EarlierTrend { get; } = new();

    /// <summary>Every transient's measure of the field: all that the references' temperatures rest on together.</summary>
    public RunningMean Field { get; } = new();

    /// <summary>The temperature at the present reference, and its variance.</summary>
    public (double C, double Variance)? AtReference => _singlets.HasValue && Reference is not null && _frameHz is { } frameHz
        ? (
            _singlets.Value + ((ReferenceHz - frameHz) * weighted.CPerHz),
            _singlets.Variance + (Reference.SigmaHz * _cPerHz).Squared())
        : null;

    /// <summary>The variance of the field's smooth course at that moment, which neighbouring references share.</summary>
    public double FieldVariance => _singlets.SmoothVariance;

    /// <summary>Reference less residual water, in °C, averaged over the references so far.</summary>
    public double? ResidualOffsetC => PresentOffsetC is { } presentC
        ? (_earlierOffsetsC.Sum + presentC) / (_earlierOffsetsC.Count + 1)
        : _earlierOffsetsC.Count > 0 ? _earlierOffsetsC.Mean : null;

    /// <summary>That offset, unless it is too large to be anything but a change of the tissue since an earlier scan.</summary>
    public double? BelievedOffsetC =>
        ResidualOffsetC is { } offsetC && !(_isCarried && Math.Abs(offsetC) > Accuracy.CredibleDisagreementC) ? offsetC : null;

    public double OffsetVariance => _learnsOffset ? _residual.Variance / (_earlierOffsetsC.Count + 1) : 0;

    /// <summary>
    /// The offset for the exam's next scan; none if a reference has come that no transient has yet been set against.
    /// </summary>
    public double? OffsetToCarryC => _learnsOffset && !_residual.HasValue ? null : ResidualOffsetC;

    /// <summary>The systematic error that the disagreement between residual and reference shows.</summary>
    public double DisagreementC => Accuracy.DisagreementC(ResidualOffsetC ?? 0);

    /// <summary>How far the carrier was moved since the reference, which may or may not have followed a drift.</summary>
    public double CarrierChangeHz { get; set; }

    private double ReferenceHz => _sense * Reference!.Hz;

    private double? PresentOffsetC => _learnsOffset && _residual.HasValue ? (ReferenceHz * _cPerHz) - _residual.Value : null;

    /// <summary>Takes a new reference, or a better average of the present one.</summary>
    public void SetReference(WaterReference reference, bool replaces, bool carried)
    {
        if (!replaces)
        {
            CloseReference();
            ReferenceIntervalS = ReferencesInScan > 0 ? reference.TimeS - Reference!.TimeS : null;
            ReferencesInScan += carried ? 0 : 1;
        }

        if (!carried && _carriesOffset)
        {
            _earlierOffsetsC.Clear();
            (_carriesOffset, CarrierChangeHz) = (false, 0);
        }

        var changeC = _sense * (reference.Hz - (Reference?.Hz ?? 0)) * _cPerHz;

        // An offset that the exam has already learned stands: since its reference, the tissue may have been heated.
        (Reference, _isCarried, _learnsOffset) = (reference, carried, !carried || _earlierOffsetsC.Count == 0);
        _singlets.Drop(reference.TimeS, -changeC);
        _residual.Drop(reference.TimeS, changeC);
    }

    /// <summary>Takes note of each measurement's spectral sense and residual water, whichever source is in use.</summary>
    public void Observe(Measurement m, bool conjugate)
    {
        _sense = conjugate ? -1 : 1;
        if (m is { IsIndependent: true, IsUnsuppressed: false, Water: { } residual })
        {
            _residual.Add(m.TimeS, residual.Hz * _cPerHz, (residual.SigmaHz * _cPerHz).Squared());
        }
    }

    /// <summary>
    /// Follows the field by the singlets, and gives the fixed frequency against which it weighed them; null if it could not.
    /// Against a fixed frequency, "temperature" is just a measure of the field.
    /// </summary>
    public double? FollowField(Measurement m)
    {
        _frameHz ??= Reference is null
            ? m.OriginHz - (UsualWaterPpm * WeightedTemperature.NominalCPerPpm / _cPerHz)
            : ReferenceHz;
        if (!weighted.Compute(m, _frameHz.Value))
        {
            return null;
        }

        if (m.IsIndependent)
        {
            _singlets.Add(m.TimeS, weighted.ValueC, weighted.Variance);
            Field.Add(weighted.ValueC, weighted.Variance);
        }

        return _frameHz;
    }

    /// <summary>The systematic error from drift between the reference and the nearest residual water.</summary>
    public double ResidualDriftC() => DriftC(_residual, separateScan: true);

    /// <summary>The same to the nearest singlets.</summary>
    public double FieldDriftC(bool separateScan) => DriftC(_singlets, separateScan);

    /// <summary>
    /// A reference's variance in a trend. Neighbours share transients, so counted as independent they would fake one.
    /// </summary>
    public double TrendVariance(double variance) => variance + (2 * FieldVariance);

    private double DriftC(FrequencyAtReference followed, bool separateScan) =>
        double.Hypot(Accuracy.ReferenceAgeC(followed.GapS, separateScan), CarrierChangeHz * _cPerHz);

    private void CloseReference()
    {
        if (AtReference is var (temperatureC, variance))
        {
            EarlierTemperatures.Add(temperatureC, variance);
            EarlierTrend.Add(Reference!.TimeS, temperatureC, TrendVariance(variance));
        }

        if (PresentOffsetC is { } offsetC)
        {
            _earlierOffsetsC.Add(offsetC, 0);
        }
    }
}
