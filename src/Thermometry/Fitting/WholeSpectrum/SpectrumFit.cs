using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.WholeSpectrum;

/// <summary>The result of a <see cref="LinearCombinationFit"/>.</summary>
internal sealed record SpectrumFit
{
    /// <summary>Each signal and each sum, in units of the basis, with its Cramér-Rao bound.</summary>
    public required IReadOnlyList<FittedSignal> Signals { get; init; }

    /// <summary>The width at half height that a singlet has.</summary>
    public required double LinewidthHz { get; init; }

    /// <summary>How far the spectrum lay from where 4.65 ppm at 0 Hz would put it.</summary>
    public required double ShiftHz { get; init; }

    public required double PhaseDeg { get; init; }

    /// <summary>The metabolites' tallest point over the SD of the noise.</summary>
    public required double Snr { get; init; }

    /// <summary>The residual's SD over the noise's: one for a perfect model.</summary>
    public required double ResidualOverNoise { get; init; }

    /// <summary>Of what is narrow in the spectrum and is not noise, the share of the energy that the metabolites leave.</summary>
    public required double Unexplained { get; init; }

    /// <summary>Whether the samples were in the wrong spectral sense.</summary>
    public required bool Conjugated { get; init; }

    /// <summary>Drawn only when asked for.</summary>
    public required Func<FitCurves> Curves { get; init; }

    public ValueWithSigma? this[string name] => Signals.FirstOrDefault(signal => signal.Name == name)?.Amplitude;
}

internal sealed record FittedSignal(string Name, ValueWithSigma Amplitude);

/// <summary>The real part of the phased spectrum and of its model, from high ppm to low.</summary>
internal sealed record FitCurves(
    double[] Ppm, double[] Data, double[] Fit, double[] Baseline, IReadOnlyList<(string Name, double[] Values)> Signals)
{
    internal static FitCurves Of(
        FitWindow window, SpectrumModel model, double[] x, IReadOnlyList<Component> components)
    {
        double[] Phased(Func<int, Complex> bin) => Array.ConvertAll(
            window.Interpolate([.. model.Turn.Select((turn, k) => bin(k) * Complex.Conjugate(turn))]), value => value.Real);

        var shiftHz = x[SpectrumModel.Shift] / (2 * Math.PI);
        var (data, residual) = (Phased(k => window.Data[k]), Phased(k => model.Residual[k]));
        var (fit, peaks) = (data.Zip(residual, (a, b) => a - b).ToArray(), Phased(k => model.Peaks[k]));
        return new(
            [.. data.Select((_, i) => Basis.BasisSet.Ppm(window.Hz(0) + (i * window.BinHz / 2) - shiftHz, window.MHz))],
            data,
            fit,
            [.. fit.Zip(peaks, (a, b) => a - b)],
            [
                .. from each in components.Index()
                   let amplitude = SpectrumModel.Amplitude(each.Index)
                   where each.Item.Kind != ComponentKind.Correction && x[amplitude] > 0
                   group amplitude by each.Item.ReportedAs into parts
                   select (parts.Key, Phased(k => parts.Select(i => x[i] * model.Jacobian[i][k]).Aggregate(Complex.Add))),
            ]);
    }
}
