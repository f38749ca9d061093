using System.Numerics;
using System.Runtime.CompilerServices;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>One line, with its amplitude in protons and, if it is broad by nature, its Gaussian width.</summary>
internal sealed record Resonance(double Ppm, Complex Amplitude, double WidthPpm = 0);

/// <summary>A signal known by its lines, which can be sampled at any dwell time.</summary>
internal sealed class LineSpectrum(string name, params Resonance[] lines) : BasisSpectrum(name)
{
    public IReadOnlyList<Resonance> Lines => lines;

    public override Complex[] Sample(double frequencyMHz, double dwellS, int points)
    {
        var fid = new Complex[points];
        var sharp = Array.FindAll(lines, line => line.WidthPpm == 0);
        var lanes = (sharp.Length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        double[] re = new double[lanes], im = new double[lanes], cos = new double[lanes], sin = new double[lanes];
        for (var i = 0; i < sharp.Length; i++)
        {
            (re[i], im[i]) = (sharp[i].Amplitude.Real, sharp[i].Amplitude.Imaginary);
            (sin[i], cos[i]) = double.SinCosPi(2 * BasisSet.Hz(sharp[i].Ppm, frequencyMHz) * dwellS);
        }

        Precess(re, im, cos, sin, fid);
        foreach (var line in lines.Where(line => line.WidthPpm > 0))
        {
            var gaussian = Math.Pow(Math.PI * line.WidthPpm * frequencyMHz * dwellS, 2) / (4 * Math.Log(2));
            var turn = 2 * Math.PI * BasisSet.Hz(line.Ppm, frequencyMHz) * dwellS;
            for (var n = 0; n < points && gaussian * n * n < 20; n++)
            {
                fid[n] += line.Amplitude * Complex.FromPolarCoordinates(Math.Exp(-gaussian * n * n), turn * n);
            }
        }

        return fid;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Precess(double[] re, double[] im, double[] cos, double[] sin, Complex[] fid)
    {
        for (var n = 0; n < fid.Length; n++)
        {
            Vector<double> sumRe = default, sumIm = default;
            for (var i = 0; i < re.Length; i += Vector<double>.Count)
            {
                Vector<double> a = new(re, i), b = new(im, i), c = new(cos, i), s = new(sin, i);
                (sumRe, sumIm) = (sumRe + a, sumIm + b);
                ((a * c) - (b * s)).CopyTo(re, i);
                ((a * s) + (b * c)).CopyTo(im, i);
            }

            fid[n] = new(Vector.Sum(sumRe), Vector.Sum(sumIm));
        }
    }
}
