using ThermoMonitor.Acquisition.Simulation.Exams;
using ThermoMonitor.Thermometry.Studies.Quantification;

namespace ThermoMonitor.Acquisition.Tests.Simulation.Exams;

public sealed class SimulatedCohortTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Only_the_combined_method_is_free_of_bias(int seed)
    {
        var rows = SimulatedCohort.Study(seed);
        List<CohortRow> Rows(HelmsMethod method, string group) => rows.FindAll(row => row.Method == method && row.Group == group);

        Assert.All(Rows(HelmsMethod.Combined, "all"), row => Assert.InRange(row.CvPercent, 0, 2));
        Assert.All(Rows(HelmsMethod.Combined, "all"), row => Assert.InRange(row.BiasPercent, -1, 1));
        Assert.All(Rows(HelmsMethod.ReciprocityOnly, "before"), row => Assert.InRange(row.BiasPercent, -6, -2.5));
        Assert.All(Rows(HelmsMethod.ReciprocityOnly, "after"), row => Assert.InRange(row.BiasPercent, -43, -35));
        var external = Rows(HelmsMethod.ExternalOnly, "all");
        Assert.InRange(external[1].BiasPercent - external[0].BiasPercent, 7, 13);
    }
}
