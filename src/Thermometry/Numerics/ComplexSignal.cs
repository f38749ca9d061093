using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ThermoMonitor.Thermometry.Numerics;

/// <summary>Complex samples with real and imaginary parts apart, so that every loop is plain vector arithmetic.</summary>
internal sealed class ComplexSignal(int length)
{
    /// <summary>Lengths are multiples of this, the most doubles that a vector holds anywhere.</summary>
    public const int Stride = 8;

    public double[] Re { get; } = new double[length];

    public double[] Im { get; } = new double[length];

    public int Length => Re.Length;

    public Complex this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Re[index], Im[index]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (Re[index], Im[index]) = (value.Real, value.Imaginary);
    }

    public static ComplexSignal Ones(int length)
    {
        var ones = new ComplexSignal(length);
        Array.Fill(ones.Re, 1);
        return ones;
    }

    /// <summary>Σ w tᵖ conj(a) b, for p from 0 to 4.</summary>
    public static void Moments(ComplexSignal a, ComplexSignal b, double[] weights, double[] times, Span<Complex> moments)
    {
        Span<Vector<double>> ar = Lanes(a.Re), ai = Lanes(a.Im), br = Lanes(b.Re), bi = Lanes(b.Im);
        Span<Vector<double>> w = Lanes(weights), t = Lanes(times);
        Vector<double> r0 = default, r1 = default, r2 = default, r3 = default, r4 = default;
        Vector<double> i0 = default, i1 = default, i2 = default, i3 = default, i4 = default;
        for (var n = 0; n < ar.Length; n++)
        {
            var re = ((ar[n] * br[n]) + (ai[n] * bi[n])) * w[n];
            var im = ((ar[n] * bi[n]) - (ai[n] * br[n])) * w[n];
            var time = t[n];
            r0 += re;
            i0 += im;
            r1 += re *= time;
            i1 += im *= time;
            r2 += re *= time;
            i2 += im *= time;
            r3 += re *= time;
            i3 += im *= time;
            r4 += re * time;
            i4 += im * time;
        }

        moments[0] = new(Vector.Sum(r0), Vector.Sum(i0));
        moments[1] = new(Vector.Sum(r1), Vector.Sum(i1));
        moments[2] = new(Vector.Sum(r2), Vector.Sum(i2));
        moments[3] = new(Vector.Sum(r3), Vector.Sum(i3));
        moments[4] = new(Vector.Sum(r4), Vector.Sum(i4));
    }

    public void Clear()
    {
        Array.Clear(Re);
        Array.Clear(Im);
    }

    public void CopyFrom(ComplexSignal source)
    {
        source.Re.CopyTo(Re, 0);
        source.Im.CopyTo(Im, 0);
    }

    /// <summary>Sets this to source × factor × exp(pole × n).</summary>
    public void Modulate(ComplexSignal source, Complex factor, Complex pole)
    {
        var ratio = Complex.Exp(pole);
        var leap = Complex.One;
        Span<double> first = stackalloc double[2 * Stride];
        for (var n = 0; n < Vector<double>.Count; n++, factor *= ratio, leap *= ratio)
        {
            (first[n], first[Stride + n]) = (factor.Real, factor.Imaginary);
        }

        Vector<double> zr = new(first), zi = new(first[Stride..]), leapRe = new(leap.Real), leapIm = new(leap.Imaginary);
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im), sr = Lanes(source.Re), si = Lanes(source.Im);
        for (var n = 0; n < re.Length; n++)
        {
            Vector<double> a = sr[n], b = si[n];
            re[n] = (a * zr) - (b * zi);
            im[n] = (a * zi) + (b * zr);
            var next = (zr * leapRe) - (zi * leapIm);
            zi = (zr * leapIm) + (zi * leapRe);
            zr = next;
        }
    }

    public void Multiply(ComplexSignal other) => Multiply(other, Vector<double>.One);

    public void MultiplyByConjugate(ComplexSignal other) => Multiply(other, -Vector<double>.One);

    public void Scale(double[] factors)
    {
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im), f = Lanes(factors);
        for (var n = 0; n < re.Length; n++)
        {
            re[n] *= f[n];
            im[n] *= f[n];
        }
    }

    /// <summary>Sets this to keep × this + factor × other.</summary>
    public void Add(ComplexSignal other, Complex factor, double keep = 1)
    {
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im), or = Lanes(other.Re), oi = Lanes(other.Im);
        Vector<double> fr = new(factor.Real), fi = new(factor.Imaginary), minusFi = -fi, k = new(keep);
        for (var n = 0; n < re.Length; n++)
        {
            Vector<double> a = or[n], b = oi[n];
            re[n] = Vector.MultiplyAddEstimate(re[n], k, Vector.MultiplyAddEstimate(a, fr, b * minusFi));
            im[n] = Vector.MultiplyAddEstimate(im[n], k, Vector.MultiplyAddEstimate(a, fi, b * fr));
        }
    }

    /// <summary>Adds numerator / (1 - ratio × other).</summary>
    public void AddQuotient(Complex numerator, Complex ratio, ComplexSignal other)
    {
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im), or = Lanes(other.Re), oi = Lanes(other.Im);
        Vector<double> nr = new(numerator.Real), ni = new(numerator.Imaginary), rr = new(ratio.Real), ri = new(ratio.Imaginary);
        for (var n = 0; n < re.Length; n++)
        {
            Vector<double> a = Vector<double>.One - (rr * or[n]) + (ri * oi[n]), b = -((rr * oi[n]) + (ri * or[n]));
            var inverse = Vector<double>.One / ((a * a) + (b * b));
            re[n] += ((nr * a) + (ni * b)) * inverse;
            im[n] += ((ni * a) - (nr * b)) * inverse;
        }
    }

    /// <summary>Σ w |x|².</summary>
    public double Energy(double[] weights)
    {
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im), w = Lanes(weights);
        var sum = Vector<double>.Zero;
        for (var n = 0; n < re.Length; n++)
        {
            sum += ((re[n] * re[n]) + (im[n] * im[n])) * w[n];
        }

        return Vector.Sum(sum);
    }

    /// <summary>The mean of |x|² over a range.</summary>
    public double Power(int from, int to)
    {
        var sum = 0.0;
        for (var n = from; n < to; n++)
        {
            sum += (Re[n] * Re[n]) + (Im[n] * Im[n]);
        }

        return sum / Math.Max(1, to - from);
    }

    /// <summary>Divides each sample by its magnitude.</summary>
    public void Normalize()
    {
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im);
        for (var n = 0; n < re.Length; n++)
        {
            var scale = Vector<double>.One / Vector.SquareRoot((re[n] * re[n]) + (im[n] * im[n]) + new Vector<double>(1e-200));
            re[n] *= scale;
            im[n] *= scale;
        }
    }

    private static Span<Vector<double>> Lanes(double[] values) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    private void Multiply(ComplexSignal other, Vector<double> sense)
    {
        Span<Vector<double>> re = Lanes(Re), im = Lanes(Im), or = Lanes(other.Re), oi = Lanes(other.Im);
        for (var n = 0; n < re.Length; n++)
        {
            Vector<double> a = re[n], b = im[n], c = or[n], d = oi[n] * sense;
            re[n] = (a * c) - (b * d);
            im[n] = (a * d) + (b * c);
        }
    }
}
