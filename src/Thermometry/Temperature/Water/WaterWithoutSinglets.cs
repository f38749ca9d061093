using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Distribution;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>
/// Unsuppressed water where the singlets have been destroyed, or the tissue never had any. It gives a change, against fat if
/// there is some and otherwise against the field as it was last known.
/// </summary>
/// <param name="heat">The voxel's baseline and field.</param>
/// <param name="withSinglets">The method that it stands in for, with which it shares the scan's mean.</param>
/// <param name="cPerHz">The slope of the change.</param>
internal sealed class WaterWithoutSinglets(VoxelHeat heat, SameFidWater withSinglets, double cPerHz) : WaterMethod
{
    // Breathing moves the field by this much, and only fat can take that out.
    private const double JitterC = 0.1;

    // Against methylene Taylor 2011 measured a slope a tenth off that of the brain calibrations.
    private const double SlopeShare = 0.1;

    // Fat has lines beside water that do not move with it, together this share of methylene. From this much fat up they would
    // pass for a hot spot.
    private const double FatBiasShare = 0.12;
    private const double MostFatForSpread = 0.4;

    private readonly TrendFilter _course = new();
    private readonly ExcessScatter _scatter = new();
    private double _driftC;
    private bool _usesFat;

    public override WaterSource Source => WaterSource.SameFid;

    public override bool IsOwn => true;

    public override Reason? Reservation => _usesFat ? Reasons.FatReferenced : Reasons.WaterOnly;

    /// <summary>The field at the baseline, if the temperature there was given and not measured.</summary>
    public double? GivenFieldC { get; set; }

    /// <summary>Methylene's amplitude over water's at the baseline.</summary>
    public double FatOverWater { get; set; }

    public override bool Suits(Measurement m) => m.LacksSinglets;

    public override bool CanUse(Measurement m) => m.LacksSinglets;

    public override void Begin() => withSinglets.Begin();

    public override TransientTemperature? Estimate(Measurement m, double nowS)
    {
        var variance = JitterC.Squared();
        double fieldC;
        _usesFat = m.FatShiftHz is not null && GivenFieldC is not null;
        if (_usesFat)
        {
            var fatC = m.FatShiftHz!.Value * cPerHz;
            (fieldC, _driftC, variance, SharedVariance) = (GivenFieldC!.Value - fatC.Value, 0, fatC.Sigma.Squared(), 0);
            heat.Field.Add(nowS, fieldC, variance);
        }
        else
        {
            (fieldC, _driftC) = heat.Field.Known!.Value.At(nowS);
            SharedVariance = heat.Field.Known.Value.Variance;
        }

        var spread = m.Spread!;
        var meanC = heat.Add(
            FatOverWater > MostFatForSpread
                ? null
                : spread, fieldC + (cPerHz * spread.CentreHz), fieldC + (cPerHz * spread.MeanHz), Math.Sqrt(variance));
        _scatter.Add(meanC, variance);
        variance *= _scatter.Factor;
        _course.Add(nowS, meanC, variance);
        withSinglets.Include(meanC, variance + SharedVariance);

        var trend = _course.At(nowS);
        trend = trend with { Variance = trend.Variance + SharedVariance };
        return new(meanC, variance + SharedVariance, ReferenceSet.None, trend)
        {
            Distribution =
            heat.About(trend.Level, trend.Variance)
        };
    }

    public override (double C, double Variance)? WholeScan() => withSinglets.WholeScan();

    public override AccuracyBudget Budget(AccuracyBudget singlets, double temperatureC) => singlets with
    {
        ExtrapolationC = GivenFieldC is null
            ? singlets.ExtrapolationC
            : SlopeShare * Math.Abs(temperatureC - heat.BaselineC ?? 0),
        ReferencesC = GivenFieldC is null ? singlets.ReferencesC : 0,
        WaterC = double.Hypot(heat.MeanErrorC, FatBiasShare * FatOverWater * (temperatureC - heat.BaselineC ?? 0)),
        ReferenceAgeC = _driftC,
    };

    public override Notice Evidence(InputWords words) => GivenFieldC is null ? LevelWords.LostSinglets : LevelWords.Given;
}
