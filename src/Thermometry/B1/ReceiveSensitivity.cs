using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Spectra;

namespace ThermoMonitor.Thermometry.B1;

/// <summary>
/// The amplitudes at the exam's start: of each singlet, then of unsuppressed water. Zero where there is none.
/// </summary>
internal sealed record SignalBaseline(double[] Amplitudes, double TemperatureC, double? EchoTimeMs, double? RepetitionTimeS);

/// <summary>
/// Follows receive sensitivity by the signal's amplitude. Heating lowers that too: by Curie's law, and by an amount that
/// depends on T1 and TR. So the loss for each degree is learned while the temperature moves, within what physics allows;
/// a fall that comes without heating, or goes beyond that, is the coil's.
/// </summary>
internal sealed class ReceiveSensitivity(ScanInfo scan, int peaks, SignalBaseline? carried)
{
    private const double CurieLossPerC = 1 / 310.0;

    // Curie's law, and T1 lengthening by 1.3 % a degree under full saturation.
    private const double MostLossPerC = CurieLossPerC + 0.013;

    private const double WantedSigma = 0.012;
    private const double UsableSigma = 0.05;

    // The share by which unsuppressed water varies between excitations.
    private const double WaterSigma = 0.005;

    // A leap of temperature this large explains a jump of the signal.
    private const double LeapC = 8;

    // The loss for each degree is learned once there is this much heating, and anew at each such step of it.
    private const double LeastHeatingC = 2;
    private const double LearningStepC = 0.5;

    // After so many transients without a step, a change is the coil's.
    private const int SteadyTransients = 16;

    // In the logarithm: a change that is gross, if it is also so many SDs beyond that.
    private const double GrossChange = 0.2;
    private const double GrossChangeSds = 3;

    // Even boiling leaves this share of the signal.
    private const double LeastSignalLeft = 0.2;

    private readonly double[] _sums = new double[peaks + 1];
    private readonly double[] _weights = new double[peaks + 1];
    private double _startC;
    private double _logRatio;
    private double _meanC;
    private double _lastC;
    private double _lastSigma;
    private double _learnedAtC;
    private double _lossPerC = CurieLossPerC;
    private double _logSensitivity;
    private bool _afterJump;
    private int _steady;
    private int _count;

    /// <summary>Amplitudes compare only between scans of the same timing.</summary>
    public SignalBaseline? Baseline { get; private set; } =
        carried?.Amplitudes.Length == peaks + 1
        && (carried.EchoTimeMs, carried.RepetitionTimeS) == (scan.EchoTimeMs, scan.RepetitionTimeS)
            ? carried
            : null;

    public double? Value { get; private set; }

    public void Add(Measurement m, double temperatureC)
    {
        Span<double> amplitudes = stackalloc double[peaks + 1];
        var sigma = Read(m, amplitudes);
        var wanted = (int)Math.Clamp((sigma / WantedSigma).Squared(), 2, 64);
        if (m.IsFresh)
        {
            Baseline ??= _count > 0 && _lastSigma / Math.Sqrt(_count) < UsableSigma ? Snapshot() : null;

            // A jump is the coil's, unless the temperature leapt with it.
            _afterJump =
                Baseline is not null
                && Math.Abs(temperatureC - (Value is null && _count == 0 ? Baseline.TemperatureC : _lastC)) < LeapC;
            _count = 0;
        }

        (_count, _lastC, _lastSigma) = (_count + 1, temperatureC, sigma);
        if (Baseline is null)
        {
            Gather(amplitudes, temperatureC);
            (Baseline, Value) = (_count >= wanted ? Snapshot() : null, 1);
            _count = Baseline is null ? _count : 0;
            return;
        }

        // Water alone where both have it, else the singlets that both have.
        double now = 0, then = 0;
        for (var k = amplitudes[^1] > 0 && Baseline.Amplitudes[^1] > 0 ? peaks : 0; k < amplitudes.Length; k++)
        {
            (now, then) =
                amplitudes[k] > 0 && Baseline.Amplitudes[k] > 0
                    ? (now + amplitudes[k], then + Baseline.Amplitudes[k])
                    : (now, then);
        }

        if (then > 0)
        {
            // Later amplitudes rest on a better running average, so they weigh more than in a plain mean.
            var share = 2.0 / (Math.Min(_count, wanted) + 1);
            _logRatio += share * (Math.Log(now / then) - _logRatio);
            _meanC += share * (temperatureC - _meanC);
            Explain(sigma / Math.Sqrt(Math.Min(_count, wanted)), wanted);
        }
    }

    private double Read(Measurement m, Span<double> amplitudes)
    {
        double sum = double.Epsilon, variance = 0;
        for (var k = 0; k < peaks; k++)
        {
            var singlet = m.Singlets[k];
            sum += amplitudes[k] = singlet.Present ? singlet.Amplitude : 0;
            variance += singlet.Present ? singlet.AmplitudeSigma.Squared() : 0;
        }

        // The free Gaussian part of the lineshape makes amplitudes half as uncertain again.
        amplitudes[^1] = m.IsUnsuppressed ? m.Water?.Size ?? 0 : 0;
        return amplitudes[^1] > 0 ? WaterSigma : 1.5 * Math.Sqrt(variance) / sum;
    }

    private void Explain(double sigma, int wanted)
    {
        var heatingC = _meanC - Baseline!.TemperatureC;
        var settling = _afterJump && _count <= wanted;
        _steady++;
        if (!settling && Math.Abs(heatingC) >= LeastHeatingC && Math.Abs(_meanC - _learnedAtC) >= LearningStepC)
        {
            (_lossPerC, _learnedAtC, _steady) = (
                Math.Clamp((_logSensitivity - _logRatio) / heatingC, 0, MostLoss(heatingC)), _meanC, 0);
        }

        var logSensitivity = _logRatio + (_lossPerC * heatingC);
        _logSensitivity = settling || _steady > SteadyTransients ? logSensitivity : _logSensitivity;

        // A vague value is still worth giving when it shows a gross change beyond doubt.
        Value =
            sigma < UsableSigma || Math.Abs(logSensitivity) > GrossChange + (GrossChangeSds * sigma) ? Math.Exp(logSensitivity)
            : _afterJump ? null
            : Value;
    }

    // A loss that is linear in temperature is steeper in the logarithm, the more there is of it.
    private static double MostLoss(double heatingC) =>
        heatingC > 0 ? -Math.Log(Math.Max(LeastSignalLeft, 1 - (MostLossPerC * heatingC))) / heatingC : MostLossPerC;

    private void Gather(ReadOnlySpan<double> amplitudes, double temperatureC)
    {
        if (_count == 1)
        {
            Array.Clear(_sums);
            Array.Clear(_weights);
        }

        _startC += (temperatureC - _startC) * 2 / (_count + 1);
        for (var k = 0; k < amplitudes.Length; k++)
        {
            (_sums[k], _weights[k]) = (_sums[k] + (_count * amplitudes[k]), _weights[k] + (amplitudes[k] > 0 ? _count : 0));
        }
    }

    private SignalBaseline Snapshot() =>
        new(
            [.. _sums.Zip(_weights, (sum, weight) => weight > 0 ? sum / weight : 0)],
            _startC,
            scan.EchoTimeMs,
            scan.RepetitionTimeS);
}
