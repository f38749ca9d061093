using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Spectra;
using ThermoMonitor.Thermometry.Temperature.Level;
using ThermoMonitor.Thermometry.Temperature.Singlets;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Water;

/// <summary>One reference: a temperature for that moment, blind to change.</summary>
internal sealed class HeldWater(WeightedTemperature weighted, AbsoluteLevel level) : ReferenceWater(weighted, level)
{
    // Until the scan comes to a later reference's moment, the field may yet drift as fast as after heavy use of the gradients.
    private const double FastDriftCPerS = 0.03;

    // A reference of unknown time may be as far ahead as a scan is long.
    private const double UsualScanS = 60;

    public override WaterSource Source => WaterSource.Held;

    public override Reason? Reservation => Reasons.Held;

    public override bool Suits(Measurement m) => Level.Reference is not null;

    public override (double C, double Variance)? WholeScan() =>
        Level.AtReference is var (temperatureC, variance) ? (temperatureC, variance + SharedVariance) : null;

    public override AccuracyBudget Budget(AccuracyBudget singlets, double temperatureC)
    {
        var budget = ScanBudget(singlets, temperatureC);
        var aheadC = Level.Reference?.IsLater == true ? Math.Min(Accuracy.MostDriftC, FastDriftCPerS * Level.GapS) : 0;
        var mayBeAhead = Level.Evidence.Tie == PairTie.Assumed && Level.Reference!.Doubts.HasFlag(ReferenceDoubts.TimeUnknown);
        var driftC = mayBeAhead ? FastDriftCPerS * UsualScanS : aheadC;
        return budget with { ReferenceAgeC = double.Hypot(budget.ReferenceAgeC, driftC) };
    }

    public override AccuracyBudget ScanBudget(AccuracyBudget singlets, double temperatureC) =>
        singlets with { WaterC = Level.DisagreementC, ReferenceAgeC = Level.FieldDriftC(separateScan: true) };

    public override Notice Evidence(InputWords words) => LevelWords.OfPair(Level);

    protected override Trend? Track(double temperatureC, double variance, double nowS) => null;
}
