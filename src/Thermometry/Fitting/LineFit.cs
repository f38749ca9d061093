using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting;

/// <summary>Where a line is expected. It holds a weak or absent line in place, and does not move a strong one.</summary>
internal readonly record struct LinePrior(double Hz, double SigmaHz, double DecayPerS, double SigmaDecayPerS)
{
    /// <summary>Hard limits, in SDs, for when clutter and not noise is what pulls.</summary>
    public const double Leash = 4;
}

/// <summary>Levenberg-Marquardt on a <see cref="LineModel"/>, with bounded work and no allocation.</summary>
internal static class LineFit
{
    private const double LeastDecayPerS = 0.2;

    /// <summary>Improves the lines, and gives the weighted sum of squares. The model is left evaluated at the result.</summary>
    public static double Refine(
        LineModel model, ComplexSignal data, double[] weights, ReadOnlySpan<LinePrior> priors, double noiseVariance,
        int iterations)
    {
        var lines = model.Lines;
        Span<Line> before = stackalloc Line[lines.Length];
        Span<double> step = stackalloc double[model.Unknowns];
        var squares = model.Evaluate(data, weights);
        var damping = 1e-4;
        for (var iteration = 0; iteration < iterations; iteration++)
        {
            var gaussian = model.Gaussian;
            var gaussianSigma = 0.5 * (Math.PI * model.WidthHz(Tallest(lines))).Squared();
            var cost = squares + (noiseVariance * Penalty(model, priors, gaussianSigma));
            model.Linearize(weights);
            AddPriors(model, priors, noiseVariance, gaussianSigma);
            var solved = model.Solve(step, damping);
            if (solved && gaussian <= 0 && step[^1] < 0)
            {
                step[^1] = 0;
                solved = model.Solve(step[..^1], damping);
            }

            // What a step would gain is known beforehand; a fraction of the noise is not worth an evaluation.
            if (!solved || Dot(step, model.Gradient) < Math.Max(0.02 * noiseVariance, 1e-5 * squares))
            {
                break;
            }

            lines.CopyTo(before);
            Take(model, step, priors);
            var after = model.Evaluate(data, weights);
            if (after + (noiseVariance * Penalty(model, priors, gaussianSigma)) <= cost)
            {
                (squares, damping) = (after, damping / 5);
            }
            else
            {
                before.CopyTo(lines);
                (model.Gaussian, damping) = (gaussian, Math.Max(0.02, damping * 8));
                model.Evaluate(data, weights);
            }
        }

        return squares;
    }

    public static int Tallest(ReadOnlySpan<Line> lines)
    {
        var tallest = 0;
        for (var k = 1; k < lines.Length; k++)
        {
            tallest = lines[k].Amplitude.Power() > lines[tallest].Amplitude.Power() ? k : tallest;
        }

        return tallest;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        System.Numerics.Tensors.TensorPrimitives.Dot(a, b);

    private static double Size(Line line) => Math.Max(line.Amplitude.Magnitude, 1e-100);

    private static double Penalty(LineModel model, ReadOnlySpan<LinePrior> priors, double gaussianSigma)
    {
        var sum = (model.Gaussian / gaussianSigma).Squared();
        for (var k = 0; k < priors.Length; k++)
        {
            var (line, prior) = (model.Lines[k], priors[k]);
            sum +=
                ((line.Hz - prior.Hz) / prior.SigmaHz).Squared()
                + ((line.DecayPerS - prior.DecayPerS) / prior.SigmaDecayPerS).Squared();
        }

        return sum;
    }

    private static void AddPriors(LineModel model, ReadOnlySpan<LinePrior> priors, double noiseVariance, double gaussianSigma)
    {
        void Add(int index, double distance, double sigma)
        {
            model.Equations[index, index] += noiseVariance / sigma.Squared();
            model.Gradient[index] += noiseVariance * distance / sigma.Squared();
        }

        Add(model.Unknowns - 1, -model.Gaussian, gaussianSigma);
        for (var k = 0; k < priors.Length; k++)
        {
            var (line, prior, size) = (model.Lines[k], priors[k], Size(model.Lines[k]));
            Add(model.FrequencyIndex(k), 2 * Math.PI * size * (prior.Hz - line.Hz), 2 * Math.PI * size * prior.SigmaHz);
            Add(model.DecayIndex(k), size * (prior.DecayPerS - line.DecayPerS), size * prior.SigmaDecayPerS);
        }
    }

    private static void Take(LineModel model, ReadOnlySpan<double> step, ReadOnlySpan<LinePrior> priors)
    {
        static double Leashed(double value, double centre, double sigma) =>
            Math.Clamp(value, centre - (LinePrior.Leash * sigma), centre + (LinePrior.Leash * sigma));

        for (var k = 0; k < priors.Length; k++)
        {
            var (line, prior, size) = (model.Lines[k], priors[k], Size(model.Lines[k]));
            model.Lines[k] = new Line(
                model.Stepped(k, step),
                Leashed(line.Hz + (step[model.FrequencyIndex(k)] / (2 * Math.PI * size)), prior.Hz, prior.SigmaHz),
                Math.Max(
                    LeastDecayPerS,
                    Leashed(line.DecayPerS + (step[model.DecayIndex(k)] / size), prior.DecayPerS, prior.SigmaDecayPerS)));
        }

        model.Gaussian = Math.Max(0, model.Gaussian + step[^1]);
    }
}
