using System.Numerics;
using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>
/// Says what one transient looks like, given the parameters that all share and its own three: frequency, phase and gain.
/// The shared ones are each singlet's amplitude, phase, decay and frequency, the Gaussian, water's phase, then the course's.
/// </summary>
internal sealed class JointModel
{
    public const int Own = 3;

    private readonly bool[] _present;
    private readonly int _tallest;
    private readonly TimeCourse? _course;
    private readonly double[] _courseValues;
    private readonly Thermal? _thermal;

    /// <summary>With no course, amplitudes are shared and only gains vary.</summary>
    public JointModel(Line[] lines, double gaussian, bool[] present, TimeCourse? course, double[] courseValues, Thermal? thermal)
    {
        (_present, _course, _courseValues, _thermal) = (present, course, [.. courseValues], thermal);
        _tallest = Enumerable
            .Range(0, Peaks)
            .Where(k => present[k])
            .MaxBy(k => lines[k].Amplitude.Magnitude * (thermal?.Weights[k] > 0 ? 1e6 : 1));
        var anchor = lines[_tallest];
        Start =
        [
            .. lines.Select(line => line.Amplitude.Magnitude),
            .. lines.Select(line => (line.Amplitude / anchor.Amplitude).Phase),
            .. lines.Select(line => line.DecayPerS),
            .. lines.Select(line => thermal is null ? line.Hz - anchor.Hz : 0),
            gaussian,
            0,
            .. courseValues,
        ];

        // What a transient's own parameters can mimic is held, and so is all of a singlet that is not there.
        bool IsFree(int i)
        {
            if (i >= Gaussian)
            {
                return i != WaterPhase || TiesPhase;
            }

            var (k, isDecay) = (i % Peaks, i >= Decays && i < Frequencies);
            return present[k] && (isDecay || (k != _tallest && (i >= Phases || HasGain)));
        }
        Free = [.. Enumerable.Range(0, Start.Length).Where(IsFree)];
    }

    public int Peaks => _present.Length;

    /// <summary>
    /// Each singlet's amplitude, phase, decay and frequency, then the Gaussian, water's frequency and water's phase.
    /// </summary>
    public int Outputs => Gaussian + 3;

    public int WaterPhase => Gaussian + 1;

    public int CourseStart => WaterPhase + 1;

    private int Phases => Peaks;

    private int Decays => 2 * Peaks;

    private int Frequencies => 3 * Peaks;

    private int Gaussian => 4 * Peaks;

    public double[] Start { get; }

    /// <summary>The indices of the shared parameters that are fitted.</summary>
    public int[] Free { get; }

    /// <summary>
    /// Whether each transient has a gain of its own. Heating and motion change it; an amplitude model is about nothing else.
    /// </summary>
    public bool HasGain => _thermal is not null || _course is null;

    public bool TiesPhase => _thermal?.TiesPhase == true;

    /// <summary>A transient's own parameters, from where the engine found its tallest singlet.</summary>
    public double[] StartOwn(Observation observation)
    {
        var line = observation.Lines[_tallest];
        double[] own = [0, line.Amplitude.Phase, HasGain ? line.Amplitude.Magnitude / Start[_tallest] : 1];
        Span<double> outputs = stackalloc double[Outputs];
        Predict(Start, own, observation, outputs);
        own[0] = line.Hz - outputs[Frequencies + _tallest];
        return own;
    }

    public void Predict(double[] shared, ReadOnlySpan<double> own, Observation observation, Span<double> outputs)
    {
        shared.AsSpan(CourseStart).CopyTo(_courseValues);
        var temperatureC = _thermal is null ? 0 : _course!.At(_courseValues, observation.X, 0);
        for (var k = 0; k < Peaks; k++)
        {
            outputs[k] = !_present[k] ? 0 : HasGain ? own[2] * shared[k] : _course!.At(_courseValues, observation.X, k);
            outputs[Phases + k] = own[1] + shared[Phases + k];
            outputs[Decays + k] = shared[Decays + k];
            outputs[Frequencies + k] =
                own[0] + (_thermal?.ShiftHz(k, temperatureC + OffsetC(shared, k)) ?? shared[Frequencies + k]);
        }

        (outputs[Gaussian], outputs[Gaussian + 1], outputs[Gaussian + 2]) = (
            shared[Gaussian], own[0], own[1] + shared[WaterPhase]);
    }

    public void Apply(ReadOnlySpan<double> outputs, LineModel model)
    {
        for (var k = 0; k < Peaks; k++)
        {
            model.Lines[k] = new(
                Complex.FromPolarCoordinates(outputs[k], outputs[Phases + k]), outputs[Frequencies + k], outputs[Decays + k]);
        }

        model.Gaussian = outputs[Gaussian];
    }

    /// <summary>Turns a change of the outputs into the unknowns of a <see cref="LineModel"/>, followed by water's two.</summary>
    public void ToUnknowns(
        ReadOnlySpan<double> outputs, ReadOnlySpan<double> change, LineModel model, Span<double> unknowns)
    {
        for (var k = 0; k < Peaks; k++)
        {
            unknowns[LineModel.AmplitudeIndex(k)] = change[k];
            unknowns[LineModel.PhaseIndex(k)] = outputs[k] * change[Phases + k];
            unknowns[model.DecayIndex(k)] = outputs[k] * change[Decays + k];
            unknowns[model.FrequencyIndex(k)] = 2 * Math.PI * outputs[k] * change[Frequencies + k];
        }

        change[Gaussian..].CopyTo(unknowns[Gaussian..]);
    }

    // The references' offsets from the temperature have a weighted mean of zero, as in the engine.
    private double OffsetC(double[] shared, int singlet)
    {
        var offsetC = singlet == _tallest ? 0 : shared[Frequencies + singlet];
        for (var k = 0; singlet == _tallest && k < Peaks; k++)
        {
            offsetC -= k == _tallest ? 0 : _thermal!.Weights[k] * shared[Frequencies + k] / _thermal.Weights[_tallest];
        }

        return offsetC;
    }
}

/// <summary>What a temperature model needs beyond its course.</summary>
/// <param name="FrequencyMHz">The field.</param>
/// <param name="Settings">The peaks and their calibration.</param>
/// <param name="Weights">Each reference's share of the temperature.</param>
/// <param name="TiesPhase">Whether the singlets' phase against water's is shared.</param>
internal sealed record Thermal(double FrequencyMHz, ThermometerSettings Settings, double[] Weights, bool TiesPhase)
{
    /// <summary>
    /// How far a singlet lies from water. One that the calibration lacks has no weight, and needs only a place.
    /// </summary>
    public double ShiftHz(int singlet, double temperatureC) =>
        FrequencyMHz
        * (Settings.Peaks[singlet].LineIn(Settings.Calibration) ?? Settings.Peaks[singlet].UsualLine).WaterShiftPpm(temperatureC);
}
