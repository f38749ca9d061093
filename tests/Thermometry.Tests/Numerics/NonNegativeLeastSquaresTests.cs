using MathNet.Numerics.LinearAlgebra;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Tests.Numerics;

public sealed class NonNegativeLeastSquaresTests
{
    [Fact]
    public void The_solution_meets_the_conditions_of_a_constrained_minimum()
    {
        const int Size = 12;
        var solver = new NonNegativeLeastSquares(Size);
        for (var seed = 0; seed < 50; seed++)
        {
            var design = Matrix<double>.Build.Random(20, Size, seed);
            var (gram, projection) =
                (design.TransposeThisAndMultiply(design), Vector<double>.Build.Random(20, seed + 100) * design);
            var x = new double[Size];

            Assert.True(solver.Solve(gram.ToRowMajorArray(), projection.ToArray(), x));
            var gradient = (gram * Vector<double>.Build.Dense(x)) - projection;
            Assert.All(
                x.Zip(gradient), pair => Assert.True(pair.First > 0 ? Math.Abs(pair.Second) < 1e-9 : pair is (0, > -1e-9)));
        }
    }
}
