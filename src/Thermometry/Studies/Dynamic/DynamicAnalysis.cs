using ThermoMonitor.Thermometry.Engine;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Temperature.Singlets;

namespace ThermoMonitor.Thermometry.Studies.Dynamic;

/// <summary>
/// Fits a temporal model to a whole recording in both of Tal's ways: piecewise (1D) and spectral-temporal (2D).
/// </summary>
internal sealed class DynamicAnalysis
{
    private const string LongerOrSimpler = "Record for longer, or use a simpler model.";

    // A singlet seen in less of the scan than this was a passing likeness.
    private const double LeastShare = 0.2;

    // A time constant is vague if its SD is this share of it, or if it is so many times the length of the recording.
    private const double VagueShare = 0.5;
    private const double LongestSpans = 50;

    // A change of so many SDs is clear.
    private const double ClearSds = 4;

    // The phase is shared if this share of the transients give it, and it turns by under so many SDs.
    private const double PhasedShare = 0.9;
    private const double TurningSds = 3.5;

    private readonly DynamicDesign _design;
    private readonly ObservedScan _scan;
    private readonly List<Observation> _observations;
    private readonly bool[] _present;
    private readonly List<Notice> _warnings;
    private readonly ThermometerSettings _settings;

    private DynamicAnalysis(DynamicDesign design, ObservedScan scan, ThermometerSettings settings)
    {
        (_design, _scan, _observations, _settings) = (design, scan, scan.Observations, settings);
        if (_observations.Count == 0 || (design.IsOfTemperature && scan.Summary.Refusal is not null))
        {
            throw new NoResultException(scan.Summary.Refusal!);
        }

        _present =
            [.. settings.Peaks.Indices.Select(k => _observations.Count(o => o.Present[k]) >= LeastShare * _observations.Count)];
        _warnings = design.IsOfTemperature ? [.. scan.Summary.Notices.Where(each => each.Code != Warnings.RangedCode)] : [];
    }

    /// <summary>The readouts may be enumerated twice.</summary>
    /// <exception cref="NoResultException">The data do not determine the model.</exception>
    public static DynamicResult Run(
        IEnumerable<Readout> readouts, ScanInfo scan, ThermometerSettings settings, ExamState? exam, DynamicDesign design)
    {
        ObservedScan Observe(ThermometerSettings chosen) =>
            new(readouts, scan, chosen, exam, design.Model == DynamicModel.MultiEcho);
        var observed = Observe(settings);
        if (design.IsOfTemperature
            && settings.WaterSource is null
            && observed is { Summary.WaterSource: WaterSource.Held, HasFaintResidual: true })
        {
            observed = Observe(settings with { WaterSource = WaterSource.Residual });
        }

        var analysis = new DynamicAnalysis(design, observed, settings);
        return !design.IsOfTemperature ? analysis.FitAmplitudes()
            : observed.HasOwnWater ? analysis.FitTemperature(scan.FrequencyMHz)
            : analysis.FitReferences();
    }

    private DynamicResult FitReferences()
    {
        var (course, piecewise) = FitPiecewise([.. _scan.References.Values], _scan.Summary.WaterSource == WaterSource.Held
            ? "Water was measured once, which cannot show a change. "
                + "Use the constant model, or a scan that measures water throughout."
            : LongerOrSimpler);
        _warnings.Add(new(
            "no-joint-fit",
            "The transients hold no water, so a joint fit has nothing to add: "
            + "both fits are of the temperatures at the references."));
        return Result(course, piecewise, null, 1) with { AccuracyC = _scan.Summary.AccuracyC };
    }

    private DynamicResult FitTemperature(double frequencyMHz)
    {
        var points = _observations.Select(o => o.Water?.Piecewise).OfType<CoursePoint>().ToList();
        var roughness = Roughness(points);
        var (course, piecewise) = FitPiecewise(
            points.ConvertAll(point => point with { Variance = point.Variance * roughness }), LongerOrSimpler);

        // Scatter beyond the noise, or left by the model, is put on the water, so that the joint fit is as unsure as it should
        // be.
        var excessHz =
            ((roughness * piecewise.Inflation) - 1) * points.Average(point => point.Variance)
            * (frequencyMHz / WeightedTemperature.NominalCPerPpm).Squared();
        var observations = _observations.ConvertAll(o =>
            o.Water is null ? o : o with { Water = o.Water with { VarianceHz = o.Water.VarianceHz + excessHz } });
        double[] weights =
        [
            .. _settings.Peaks.Select(peak => peak.Metabolite is { } known ? _scan.Summary.References[known]?.Weight ?? 0 : 0),
        ];
        var joint = FitJoint(
            observations,
            course,
            piecewise.Values,
            new Thermal(frequencyMHz, _settings, weights, piecewise.Fits && PhaseHoldsStill()));

        Parameter Level(string name, Parameter fitted, double sharedVariance) => name.EndsWith('C')
            ? new(fitted.Value + _scan.LevelShiftC, Math.Sqrt(fitted.Sigma.Squared() + sharedVariance))
            : fitted;
        var result = Result(course, piecewise, joint, jointInflation: 1);
        return result with
        {
            Fit2D = result.Fit2D.ToDictionary(
                pair => pair.Key, pair => Level(pair.Key, pair.Value, _scan.SharedVariance.Reference)),
            Fit1D = result.Fit1D.ToDictionary(pair => pair.Key, pair => Level(pair.Key, pair.Value, _scan.SharedVariance.All)),
            AccuracyC = _scan.Summary.AccuracyC,
        };
    }

    // How far neighbouring temperatures differ beyond their noise. That is no fault of a model, and must not count against it.
    private static double Roughness(List<CoursePoint> points)
    {
        var ratios = Enumerable.Range(2, Math.Max(0, points.Count - 2)).Select(i =>
            (points[i].Value - (2 * points[i - 1].Value) + points[i - 2].Value).Squared()
            / (points[i].Variance + (4 * points[i - 1].Variance) + points[i - 2].Variance)).Order().ToList();
        var ratio = ratios.Count < 6 ? 1 : ratios.Average(value => Math.Min(value, 20 * ratios[ratios.Count / 2]));
        return ratio > 1 + (3 * Math.Sqrt(3.9 / Math.Max(1, ratios.Count))) ? ratio : 1;
    }

    private DynamicResult FitAmplitudes()
    {
        var echoes = _design.Model == DynamicModel.MultiEcho;
        if (echoes && _observations.DistinctBy(o => o.X).Count() < 2)
        {
            throw new NoResultException(
                "The singlets were found at only one echo time. "
                    + $"Give a series of several, with {_settings.InputWords.EchoTimes} if the file lacks them.");
        }

        // A fit with no temporal model gives the shapes from which each transient's own fit starts.
        var shapes = FitJoint(_observations.ConvertAll(o => o with { Water = null }), null, [], null);
        var (course, piecewise) = FitPiecewise(shapes.PiecewiseAmplitudes(_present), echoes
            ? "Use echo times that span the T2 of the singlets."
            : $"Check {_settings.InputWords.StimulusTimes}. If no singlet changes by more than its noise, "
                + "there is no time constant to find.");
        return Result(course, piecewise, FitJoint(_observations, course, piecewise.Values, null), piecewise.Inflation);
    }

    private (TimeCourse Course, PiecewiseFit Fit) FitPiecewise(List<CoursePoint> points, string remedy)
    {
        var course = TimeCourse.Of(_design, points, _settings.Peaks);
        var fit = PiecewiseFit.Of(course, points);
        var span = points.Max(point => point.X) - points.Min(point => point.X);
        var vague = course
            .TimeConstants.Where(i =>
                !(fit.Sigmas[i] * Math.Sqrt(fit.Inflation) < VagueShare * fit.Values[i] && fit.Values[i] < LongestSpans * span))
            .ToList();

        // In a block design it is the change that is wanted; if that is clear, a vague time constant only earns a warning.
        var changes = _design.Model == DynamicModel.Block && Enumerable.Range(0, fit.Values.Length - 1)
            .Any(i =>
                course.Names[i] is not null && Math.Abs(fit.Values[i]) > ClearSds * fit.Sigmas[i] * Math.Sqrt(fit.Inflation));
        if (fit.Freedom < 0
            || !fit.Sigmas.All(double.IsFinite)
            || (_design.Model == DynamicModel.Block ? !changes : vague.Count > 0 && vague.Count == course.TimeConstants.Length))
        {
            throw new NoResultException($"The data do not determine this model's parameters. {remedy}");
        }

        _warnings.AddRange(vague.Select(i => new Notice("vague-parameter", $"The data hardly determine {course.Names[i]}.")));
        if (!fit.Fits)
        {
            _warnings.Add(new(
                "model-misfit",
                $"The model does not fit: reduced chi-square is {fit.ReducedChiSquare:F1}. "
                + "The errors are widened to match; try another model."));
        }

        return (course, fit);
    }

    private JointFit FitJoint(List<Observation> observations, TimeCourse? course, double[] start, Thermal? thermal)
    {
        var (grid, average) = (_scan.Analyzer!.Extractor!.Grid, _scan.Analyzer.Average!);
        var leastX = observations.Min(o => o.X);
        var clearest = _design.Model == DynamicModel.MultiEcho ? observations.FindLast(o => o.X == leastX)! : observations[^1];
        var model = new JointModel(clearest.Lines, average.Model.Gaussian, _present, course, start, thermal);
        var fit = new JointFit(model, observations, grid, average.Ramp);
        var sound = fit.Solve() && course?.TimeConstants.All(i => fit.OfCourse(i).Value > 0) != false;
        return sound
            ? fit
            : throw new NoResultException("The data do not determine the joint fit. Use a simpler model, or more transients.");
    }

    private bool PhaseHoldsStill()
    {
        var phases = _observations
            .Select(o => o.Water)
            .Where(water => water?.PhaseRad is not null)
            .Select(water => water!.RelativePhase)
            .ToList();
        if (phases.Count < PhasedShare * _observations.Count)
        {
            return false;
        }

        // A slow turn would pass for a change of temperature, so it is tested for as well as the scatter.
        var points = phases.Select((phase, i) => new CoursePoint(i, 0, phase.Rad, phase.Variance)).ToList();
        var line = PiecewiseFit.Of(TimeCourse.Of(new(DynamicModel.Linear), points, _settings.Peaks), points);
        var still = line.Fits && !(Math.Abs(line.Values[1]) > TurningSds * line.Sigmas[1]);
        if (!still)
        {
            _warnings.Add(new(
                "phase-unsteady",
                "The singlets' phase against water's does not hold still, so it is not shared, and the 2D fit gains little."));
        }

        return still;
    }

    private DynamicResult Result(TimeCourse course, PiecewiseFit piecewise, JointFit? joint, double jointInflation)
    {
        Dictionary<string, Parameter> Named(Func<int, Parameter> parameter) =>
            Enumerable
                .Range(0, course.Names.Length)
                .Where(i => course.Names[i] is not null)
                .ToDictionary(i => course.Names[i]!, parameter);
        var fit1D = Named(i => new(piecewise.Values[i], piecewise.Sigmas[i] * Math.Sqrt(piecewise.Inflation)));
        return new DynamicResult(
            _design.Model,
            _observations.Sum(o => o.Pooled),
            piecewise.Fits,
            piecewise.ReducedChiSquare,
            joint is null
                ? fit1D
                : Named(i => new(joint.OfCourse(i).Value, joint.OfCourse(i).Sigma * Math.Sqrt(jointInflation))),
            fit1D,
            null)
        { Notices = _warnings };
    }
}
