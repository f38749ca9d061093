using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>
/// The amplitude that one mM gives in the calibration phantom. A metabolite that the phantom holds is its own standard; the
/// basis carries the mean of those to all others; and a phantom with no spectrum still has its water.
/// </summary>
internal sealed class SpectrumStandard
{
    private const double WaterProtonsMM = 111_000;

    private readonly Dictionary<string, ValueWithSigma> _own = [];
    private readonly ValueWithSigma? _shared;

    /// <param name="phantom">The fit of its spectrum, if it has one.</param>
    /// <param name="knownMM">Its concentrations, by the fit's names.</param>
    /// <param name="water">Its water signal at TE = 0, if the basis is on that scale.</param>
    public SpectrumStandard(SpectrumFit? phantom, IEnumerable<(string Name, double MM)> knownMM, ValueWithSigma? water)
    {
        foreach (var (name, mM) in knownMM)
        {
            if (phantom?[name] is { } amplitude && MetaboliteTable.Percent(amplitude) <= MetaboliteTable.WidestUsablePercent)
            {
                _own[name] = amplitude / mM;
            }
        }

        // Their errors are mostly of the lineshape that they share, so the mean is no surer than each.
        _shared = IsWater
            ? water / WaterProtonsMM
            : new(_own.Values.Average(each => each.Value), _own.Values.Average(each => each.Sigma));
    }

    public bool IsWater => _own.Count == 0;

    /// <summary>Per litre of tissue; null if there is no standard.</summary>
    public ValueWithSigma? ConcentrationMM(FittedSignal signal, TissueQuantities tissue) =>
        signal.Amplitude * tissue.SignalScale / (_own.TryGetValue(signal.Name, out var own) ? own : _shared);
}
