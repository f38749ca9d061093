using ThermoMonitor.Thermometry.B1;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Studies.Quantification;

/// <summary>Helms's three ways to correct a signal for sensitivity, by the numbers he gives them.</summary>
internal enum HelmsMethod
{
    /// <summary>The local transmit reference and the external phantom (Eq. 6).</summary>
    Combined = 1,

    /// <summary>Without the external phantom: blind to coil impedance and changes of hardware.</summary>
    ReciprocityOnly = 2,

    /// <summary>Without the transmit references: blind to B1 inhomogeneity.</summary>
    ExternalOnly = 3,
}

/// <summary>The gain series of the external phantom, under the same coil load as a voxel.</summary>
internal sealed record ExternalReference(Sensitivity Gain, double VolumeMl);

/// <summary>What sets one voxel's sensitivity. Its gain series, and the external phantom's, must each have a result.</summary>
internal sealed record SensitivityCorrection(Sensitivity Gain, double VolumeMl, ExternalReference? External)
{
    /// <summary>The gain of the echo series and the spectrum; if unknown, they are taken to have reached 90°.</summary>
    public double? ScanGain { get; init; }

    /// <summary>Set to undo Curie's law, by which a cool phantom gives more signal than a warm brain.</summary>
    public double? TemperatureC { get; init; }

    public double? FlipAngleDeg => ScanGain is { } gain ? 90 * GainPoint.ToLinear(gain) / Reference(Gain).Value : null;

    public static ValueWithSigma Reference(Sensitivity gain) =>
        new(gain.TransmitReference!.Value, gain.TransmitReferenceSigma ?? 0);

    /// <summary>
    /// The factor that makes a signal proportional to concentration (Eqs. 6 and 8); null without a needed phantom.
    /// </summary>
    public ValueWithSigma? Factor(HelmsMethod method)
    {
        var usesReciprocity = method != HelmsMethod.ExternalOnly;
        double Response(double reference) =>
            ScanGain is { } gain ? GainCurve.Response(GainPoint.ToLinear(gain), reference, Gain.Sequence) : 1;

        var local = Reference(Gain).Map(reference => (usesReciprocity ? reference : 1) / Response(reference))
            * ((TemperatureC + 273.15 ?? 1) / VolumeMl);
        return (method, External) switch
        {
            (HelmsMethod.ReciprocityOnly, _) => local,
            (_, { Gain: var phantom, VolumeMl: var phantomMl }) => local * phantomMl
                / new ValueWithSigma(phantom.MaxSignal!.Value, phantom.MaxSignalSigma ?? 0)
                / (usesReciprocity ? Reference(phantom) : 1),
            _ => null,
        };
    }
}
