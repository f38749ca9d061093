using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>
/// Compares a transient with those accepted before it. Each test needs a change that is both large and well beyond the
/// noise. None looks at water's frequency, so heating cannot be mistaken for a fault.
/// </summary>
internal sealed class TransientGate(double frequencyMHz)
{
    private const double Significance = 4.5;
    private const double LeastSnr = 4.2;
    private const double JumpPpm = 0.035;

    private int _count;
    private double _lipid;
    private double _misfit;
    private double _waterSize;
    private double _shiftPower;
    private double _trueShiftPower;

    /// <summary>How far this subject's frequency moves from one transient to the next, noise apart.</summary>
    public double UsualShiftHz => Math.Sqrt(Math.Max(0, _trueShiftPower));

    public void Start(double lipidLevel, double waterSize) =>
        (_count, _lipid, _misfit, _waterSize) = (1, lipidLevel, 0, waterSize);

    /// <summary>
    /// The fault that registration shows, or null. Unsuppressed water is the better gauge of amplitude, and a leap of
    /// temperature excuses a change of it.
    /// </summary>
    public Reason? Check(Alignment alignment, AveragedSinglets average, double lipidLevel, double? unsuppressedSize, bool heated)
    {
        var decay = Math.PI * average.WidthHz;
        var height = average.TallestAmplitude / decay;

        // The running average has noise of its own, most of all at the start.
        var doubt = Significance * Math.Sqrt(1 + (3 / average.Count));
        var broadening = alignment.MeasuredDecayPerS;
        var gain = alignment.Gain.Magnitude;
        var usualJumpHz = Math.Max(JumpPpm * frequencyMHz, 4 * Math.Sqrt(_shiftPower));
        var scaled =
            Math.Abs(gain - 1) > Math.Max(0.22, doubt * gain / alignment.Snr)
            || Math.Abs((unsuppressedSize / _waterSize) - 1 ?? 0) > 0.12;
        return lipidLevel - _lipid > Math.Max(0.7 * _lipid, 0.3 * height) ? Reasons.Lipid
            : alignment.Snr < LeastSnr ? Reasons.SingletsLost
            : Math.Abs(alignment.MeasuredShiftHz)
            > Math.Max(usualJumpHz, doubt * Math.Min(1, gain) * alignment.SigmaPerS / (2 * Math.PI))
                ? Reasons.Moved
            : Math.Abs(broadening) > Math.Max((broadening > 0 ? 0.5 : 0.4) * decay, (doubt - 1) * alignment.SigmaPerS)
                ? Reasons.Broadening
            : scaled && !heated ? Reasons.AmplitudeChanged
            : null;
    }

    /// <summary>
    /// Whether far more is left unexplained than usual. The misfit is a share of the singlets' energy, noise apart.
    /// </summary>
    public bool IsDistorted(double misfit, double misfitSigma) =>
        misfit > (3 * _misfit) + 0.5 + (Significance * misfitSigma) && _count > 1;

    public void Accept(Alignment alignment, double lipidLevel, double misfit, double waterSize)
    {
        _count = Math.Min(_count + 1, 16);
        _lipid += (lipidLevel - _lipid) / _count;
        _misfit += (Math.Max(0, misfit) - _misfit) / (_count - 1);
        _waterSize = waterSize;
        var noisePower = 1.5 * (alignment.SigmaPerS / (2 * Math.PI)).Squared();
        _trueShiftPower += (alignment.MeasuredShiftHz.Squared() - noisePower - _trueShiftPower) / 16;
    }

    /// <summary>Learns how much this subject's frequency wanders, from rejected transients too, up to what was allowed.</summary>
    public void NoteShift(Alignment alignment)
    {
        var allowed = Math.Max((JumpPpm * frequencyMHz).Squared(), 9 * _shiftPower);
        _shiftPower += (Math.Min(alignment.MeasuredShiftHz.Squared(), allowed) - _shiftPower) / 16;
    }
}
