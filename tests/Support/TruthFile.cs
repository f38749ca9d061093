using System.Globalization;

namespace ThermoMonitor.Tests.Support;

/// <summary>The table of true temperatures beside a simulated scan.</summary>
internal static class TruthFile
{
    public static List<double> Read(string path) =>
        [.. File.ReadLines(path).Skip(1).Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))];
}
