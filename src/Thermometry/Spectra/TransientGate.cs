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
    // Noise passes this in fewer than one transient in 100,000.
    private const double SignificanceSds = 4.5;

    // Below this, registration matches noise as readily as the singlets.
    private const double LeastSnr = 4.2;

    // Breathing moves the field by less than this, unless the subject has shown it to be more by so many RMS shifts.
    private const double JumpPpm = 0.035;
    private const double JumpOverUsual = 4;

    // The shares by which the signal changes only with motion. Unsuppressed water is the steadier gauge.
    private const double SingletJumpShare = 0.22;
    private const double WaterJumpShare = 0.12;
    private const double BroadeningShare = 0.5;
    private const double NarrowingShare = 0.4;

    // A burst of lipid adds this share of the lipid that was there, and of the tallest singlet's height.
    private const double LipidRiseShare = 0.7;
    private const double LipidSingletShare = 0.3;

    // A distorted transient leaves so many times the usual misfit, and this share of the singlets' energy besides.
    private const double MisfitOverUsual = 3;
    private const double LeastMisfitShare = 0.5;

    // In transients.
    private const int Memory = 16;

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
    /// The fault that registration shows, or null. Unsuppressed water is the better gauge of amplitude, which may step with
    /// a leap of temperature or by design.
    /// </summary>
    public Reason? Check(Alignment alignment, AveragedSinglets average, double lipidLevel, double? unsuppressedSize, bool mayStep)
    {
        var decay = Math.PI * average.WidthHz;
        if (lipidLevel - _lipid > Math.Max(LipidRiseShare * _lipid, LipidSingletShare * (average.TallestAmplitude / decay)))
        {
            return Reasons.Lipid;
        }

        if (alignment.Snr < LeastSnr)
        {
            return Reasons.SingletsLost;
        }

        // The running average has noise of its own, most of all at the start.
        var sds = SignificanceSds * Math.Sqrt(1 + (3 / average.Count));
        var gain = alignment.Gain.Magnitude;
        var jumpHz = Math.Max(JumpPpm * frequencyMHz, JumpOverUsual * Math.Sqrt(_shiftPower));
        if (Math.Abs(alignment.MeasuredShiftHz) > Math.Max(jumpHz, sds * Math.Min(1, gain) * alignment.SigmaPerS / (2 * Math.PI)))
        {
            return Reasons.Moved;
        }

        var widthShare = alignment.MeasuredDecayPerS > 0 ? BroadeningShare : NarrowingShare;
        if (Math.Abs(alignment.MeasuredDecayPerS) > Math.Max(widthShare * decay, (sds - 1) * alignment.SigmaPerS))
        {
            return Reasons.Broadening;
        }

        var singletsJumped = Math.Abs(gain - 1) > Math.Max(SingletJumpShare, sds * gain / alignment.Snr);
        var waterJumped = Math.Abs((unsuppressedSize / _waterSize) - 1 ?? 0) > WaterJumpShare;
        return (singletsJumped || waterJumped) && !mayStep ? Reasons.AmplitudeChanged : null;
    }

    /// <summary>
    /// Whether far more is left unexplained than usual. The misfit is a share of the singlets' energy, noise apart.
    /// </summary>
    public bool IsDistorted(double misfit, double misfitSigma) =>
        misfit > (MisfitOverUsual * _misfit) + LeastMisfitShare + (SignificanceSds * misfitSigma) && _count > 1;

    public void Accept(Alignment alignment, double lipidLevel, double misfit, double waterSize)
    {
        _count = Math.Min(_count + 1, Memory);
        _lipid += (lipidLevel - _lipid) / _count;
        _misfit += (Math.Max(0, misfit) - _misfit) / (_count - 1);
        _waterSize = waterSize;
        var noisePower = 1.5 * (alignment.SigmaPerS / (2 * Math.PI)).Squared();
        _trueShiftPower += (alignment.MeasuredShiftHz.Squared() - noisePower - _trueShiftPower) / Memory;
    }

    /// <summary>Learns how much this subject's frequency wanders, from rejected transients too, up to what was allowed.</summary>
    public void NoteShift(Alignment alignment)
    {
        var allowed = Math.Max((JumpPpm * frequencyMHz).Squared(), 9 * _shiftPower);
        _shiftPower += (Math.Min(alignment.MeasuredShiftHz.Squared(), allowed) - _shiftPower) / Memory;
    }
}
