using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>
/// Strongly coupled protons under ideal pulses. The Hamiltonian conserves the number of spins that are up, and crushers keep
/// one order of coherence at a time, so the state is one band of small blocks, held in the Hamiltonian's eigenbasis.
/// </summary>
internal sealed class DensityMatrix
{
    private readonly int _spins;
    private readonly int[][] _states;
    private readonly double[][] _energiesHz;
    private readonly Matrix<double>[] _eigenvectors;

    // Block k joins the states with k + order spins up to those with k.
    private Block?[] _blocks;
    private int _order;

    /// <summary>The state just after excitation, of which the coherence of <paramref name="order"/> ±1 is kept.</summary>
    public DensityMatrix(double[] hz, (int A, int B, double Hz)[] couplings, int order)
    {
        (_spins, _order) = (hz.Length, order);
        (_states, _energiesHz, _eigenvectors) = (new int[_spins + 1][], new double[_spins + 1][], new Matrix<double>[_spins + 1]);
        for (var up = 0; up <= _spins; up++)
        {
            _states[up] = [.. Enumerable.Range(0, 1 << _spins).Where(state => int.PopCount(state) == up)];
            var eigen = Hamiltonian(_states[up], hz, couplings).Evd(Symmetricity.Symmetric);
            (_energiesHz[up], _eigenvectors[up]) = (eigen.D.Diagonal().ToArray(), eigen.EigenVectors);
        }

        _blocks = new Block?[_spins + 1];
        for (var up = Math.Max(0, -order); up <= Math.Min(_spins, _spins - order); up++)
        {
            var ladder = Ladder(up + order, up);
            _blocks[up] = new(ladder, new DenseMatrix(ladder.RowCount, ladder.ColumnCount));
        }
    }

    /// <summary>Free precession, averaged over a normal spread of durations.</summary>
    public void Evolve(double seconds, double spreadS)
    {
        for (var up = 0; up <= _spins; up++)
        {
            for (var row = 0; _blocks[up] is var (re, im) && row < re.RowCount; row++)
            {
                for (var column = 0; column < re.ColumnCount; column++)
                {
                    var omega = 2 * Math.PI * (_energiesHz[up + _order][row] - _energiesHz[up][column]);
                    var value = new Complex(re.At(row, column), im.At(row, column))
                        * Complex.FromPolarCoordinates(Math.Exp(-omega * omega * spreadS * spreadS / 2), omega * seconds);
                    re.At(row, column, value.Real);
                    im.At(row, column, value.Imaginary);
                }
            }
        }
    }

    /// <summary>A hard pulse about y, after which only coherence of the given order is kept.</summary>
    public void Pulse(int degrees, int order)
    {
        var (cos, sin) = (double.CosPi(degrees / 360.0), double.SinPi(degrees / 360.0));
        var rotations = new Matrix<double>?[_spins + 1, _spins + 1];
        Matrix<double> Rotation(int to, int from) => rotations[to, from] ??= InEigenbasis(to, from, (a, b) =>
            Math.Pow(cos, _spins - int.PopCount(a ^ b)) * Math.Pow(sin, int.PopCount(a ^ b))
            * (int.IsOddInteger(int.PopCount(a & ~b)) ? -1 : 1));

        var next = new Block?[_spins + 1];
        for (var to = Math.Max(0, -order); to <= Math.Min(_spins, _spins - order); to++)
        {
            for (var from = 0; from <= _spins; from++)
            {
                // An inversion takes each block to one other.
                if (_blocks[from] is var (re, im) && (cos != 0 || to == _spins - from))
                {
                    var (left, right) = (Rotation(to + order, from + _order), Rotation(to, from).Transpose());
                    var part = new Block(left * re * right, left * im * right);
                    next[to] = next[to] is { } sum ? new(sum.Re + part.Re, sum.Im + part.Im) : part;
                }
            }
        }

        (_blocks, _order) = (next, order);
    }

    /// <summary>Adds the lines that a receiver would now see, with each proton worth <paramref name="scale"/>.</summary>
    public void Detect(double frequencyMHz, double scale, List<Resonance> into)
    {
        var perState = 2 * scale / (1 << _spins);
        for (var up = 0; up < _spins; up++)
        {
            var (ladder, (re, im)) = (Ladder(up + 1, up), _blocks[up]!);
            for (var row = 0; row < re.RowCount; row++)
            {
                for (var column = 0; column < re.ColumnCount; column++)
                {
                    into.Add(new(
                        BasisSet.Ppm(_energiesHz[up + 1][row] - _energiesHz[up][column], frequencyMHz),
                        new Complex(re.At(row, column), im.At(row, column)) * ladder.At(row, column) * perState));
                }
            }
        }
    }

    private static DenseMatrix Hamiltonian(int[] states, double[] hz, (int A, int B, double Hz)[] couplings)
    {
        var matrix = new DenseMatrix(states.Length);
        for (var i = 0; i < states.Length; i++)
        {
            double Z(int spin) => ((states[i] >> spin) & 1) - 0.5;
            for (var spin = 0; spin < hz.Length; spin++)
            {
                matrix[i, i] += hz[spin] * Z(spin);
            }

            foreach (var (a, b, couplingHz) in couplings)
            {
                matrix[i, i] += couplingHz * Z(a) * Z(b);
                if (Z(a) != Z(b))
                {
                    matrix[i, Array.IndexOf(states, states[i] ^ (1 << a) ^ (1 << b))] = couplingHz / 2;
                }
            }
        }

        return matrix;
    }

    private Matrix<double> Ladder(int to, int from) => InEigenbasis(to, from, (a, b) => int.PopCount(a ^ b) == 1 ? 1 : 0);

    private Matrix<double> InEigenbasis(int to, int from, Func<int, int, double> element) =>
        _eigenvectors[to].Transpose()
        * DenseMatrix.Create(_states[to].Length, _states[from].Length, (a, b) => element(_states[to][a], _states[from][b]))
        * _eigenvectors[from];

    private sealed record Block(Matrix<double> Re, Matrix<double> Im);
}
