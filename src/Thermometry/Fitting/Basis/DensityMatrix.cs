using System.Numerics;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Fitting.Basis;

/// <summary>
/// Strongly coupled protons under ideal pulses. The Hamiltonian conserves the number of spins that are up, and crushers keep
/// one order of coherence at a time, so the state is one band of small blocks, held in the Hamiltonian's eigenbasis.
/// </summary>
internal sealed class DensityMatrix
{
    private const double NegligibleHz = 1e-6;

    private readonly int _spins;
    private readonly int[][] _states;
    private readonly double[][][] _energiesHz, _eigenvectors;

    // Block k joins the states with k + order spins up to those with k.
    private Block?[] _blocks;
    private int _order;

    /// <summary>The state just after excitation, of which the coherence of <paramref name="order"/> ±1 is kept.</summary>
    public DensityMatrix(double[] hz, (int A, int B, double Hz)[] couplings, int order)
    {
        (_spins, _order, _states, _blocks) = (hz.Length, order, new int[hz.Length + 1][], new Block?[hz.Length + 1]);
        (_energiesHz, _eigenvectors) = (new double[_spins + 1][][], new double[_spins + 1][][]);
        for (var up = 0; up <= _spins; up++)
        {
            _states[up] = [.. Enumerable.Range(0, 1 << _spins).Where(state => int.PopCount(state) == up)];
            _energiesHz[up] = Hamiltonian(_states[up], hz, couplings);
            _eigenvectors[up] = SmallMatrix.Diagonalize(_energiesHz[up], NegligibleHz);
        }

        for (var up = Math.Max(0, -order); up <= Math.Min(_spins, _spins - order); up++)
        {
            var ladder = Ladder(up + order, up);
            _blocks[up] = new(ladder, SmallMatrix.Of(ladder.Length, ladder[0].Length, (_, _) => 0));
        }
    }

    /// <summary>Free precession, averaged over a normal spread of durations.</summary>
    public void Evolve(double seconds, double spreadS)
    {
        for (var up = 0; up <= _spins; up++)
        {
            for (var row = 0; _blocks[up] is var (re, im) && row < re.Length; row++)
            {
                for (var column = 0; column < re[row].Length; column++)
                {
                    var omega = 2 * Math.PI * TransitionHz(up, row, column);
                    var value = new Complex(re[row][column], im[row][column])
                        * Complex.FromPolarCoordinates(Math.Exp(-(omega * spreadS).Squared() / 2), omega * seconds);
                    (re[row][column], im[row][column]) = (value.Real, value.Imaginary);
                }
            }
        }
    }

    /// <summary>A hard pulse about y, after which only coherence of the given order is kept.</summary>
    public void Pulse(int degrees, int order)
    {
        var (sin, cos) = double.SinCosPi(degrees / 360.0);
        var byFlips = new double[_spins + 1];
        for (var flips = 0; flips <= _spins; flips++)
        {
            byFlips[flips] = Math.Pow(cos, _spins - flips) * Math.Pow(sin, flips);
        }

        var rotations = new double[(_spins + 1) * (_spins + 1)][][];
        double[][] Rotation(int to, int from) => rotations[(to * (_spins + 1)) + from] ??=
            InEigenbasis(to, from, (a, b) => byFlips[int.PopCount(a ^ b)] * (int.IsOddInteger(int.PopCount(a & ~b)) ? -1 : 1));

        var next = new Block?[_spins + 1];
        for (var to = Math.Max(0, -order); to <= Math.Min(_spins, _spins - order); to++)
        {
            for (var from = 0; from <= _spins; from++)
            {
                // An inversion takes each block to one other.
                if (_blocks[from] is var (re, im) && (cos != 0 || to == _spins - from))
                {
                    var (left, right) = (Rotation(to + order, from + _order), Rotation(to, from));
                    next[to] =
                        new Block(SmallMatrix.Sandwich(left, re, right), SmallMatrix.Sandwich(left, im, right)).Plus(next[to]);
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
            for (var row = 0; row < re.Length; row++)
            {
                for (var column = 0; column < re[row].Length; column++)
                {
                    into.Add(new(
                        BasisSet.Ppm(TransitionHz(up, row, column), frequencyMHz),
                        new Complex(re[row][column], im[row][column]) * ladder[row][column] * perState));
                }
            }
        }
    }

    private static double[][] Hamiltonian(int[] states, double[] hz, (int A, int B, double Hz)[] couplings)
    {
        var matrix = Columns.Square(states.Length);
        for (var i = 0; i < states.Length; i++)
        {
            double Z(int spin) => ((states[i] >> spin) & 1) - 0.5;
            for (var spin = 0; spin < hz.Length; spin++)
            {
                matrix[i][i] += hz[spin] * Z(spin);
            }

            foreach (var (a, b, couplingHz) in couplings)
            {
                matrix[i][i] += couplingHz * Z(a) * Z(b);
                if (Z(a) != Z(b))
                {
                    matrix[i][Array.IndexOf(states, states[i] ^ (1 << a) ^ (1 << b))] = couplingHz / 2;
                }
            }
        }

        return matrix;
    }

    private double TransitionHz(int block, int row, int column) =>
        _energiesHz[block + _order][row][row] - _energiesHz[block][column][column];

    private double[][] Ladder(int to, int from) => InEigenbasis(to, from, (a, b) => int.PopCount(a ^ b) == 1 ? 1 : 0);

    private double[][] InEigenbasis(int to, int from, Func<int, int, double> element) => SmallMatrix.Sandwich(
        _eigenvectors[to],
        SmallMatrix.Of(_states[to].Length, _states[from].Length, (a, b) => element(_states[to][a], _states[from][b])),
        _eigenvectors[from]);

    private sealed record Block(double[][] Re, double[][] Im)
    {
        public Block Plus(Block? other) => other is null ? this : new(Sum(Re, other.Re), Sum(Im, other.Im));

        private static double[][] Sum(double[][] a, double[][] b) =>
            SmallMatrix.Of(a.Length, a[0].Length, (i, j) => a[i][j] + b[i][j]);
    }
}
