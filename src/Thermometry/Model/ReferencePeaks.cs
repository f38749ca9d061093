using System.Collections.ObjectModel;

namespace ThermoMonitor.Thermometry.Model;

/// <summary>A peak that does not move with temperature, against which water is measured.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Ppm">Its chemical shift.</param>
/// <param name="UsualLine">Where it lies from water at each temperature, which is where it is searched for.</param>
internal sealed record ReferencePeak(string Name, double Ppm, CalibrationLine UsualLine)
{
    /// <summary>Its place in a <see cref="Calibration"/> and a <see cref="ReferenceSet"/>, if it has one.</summary>
    public Metabolite? Metabolite { get; init; }

    /// <summary>The line that gives its temperature; null if the calibration gives it no weight.</summary>
    public CalibrationLine? LineIn(Calibration calibration) => Metabolite is { } known ? calibration[known] : UsualLine;
}

/// <summary>The peaks that a scan is measured against. All that is kept for each peak is indexed as this table is.</summary>
internal sealed class ReferencePeaks(params ReferencePeak[] rows) : ReadOnlyCollection<ReferencePeak>(rows)
{
    /// <summary>How far a peak strays from its usual spacing (1 SD), between tissues, phantoms and temperatures.</summary>
    public const double SpacingSigmaPpm = 0.012;

    /// <summary>Stored exams hold values in this order, so new rows go at the end.</summary>
    public static ReferencePeaks Brain { get; } = new(
        new("NAA", 2.01, Calibration.Zhu2008.Naa!) { Metabolite = Metabolite.Naa },
        new("Cr", 3.027, Calibration.Zhu2008.Cr!) { Metabolite = Metabolite.Cr },
        new("Cho", 3.21, Calibration.Zhu2008.Cho!) { Metabolite = Metabolite.Cho });

    /// <summary>Methylene. Its distance from water differs between tissues, so it shows only a change (Taylor 2011).</summary>
    public static ReferencePeaks Fat { get; } = new(new ReferencePeak("fat", 1.3, new(37 + (3.4 * 103.8), 103.8)));

    public IEnumerable<int> Indices => Enumerable.Range(0, Count);

    /// <summary>The metabolite's row, or -1.</summary>
    public int IndexOf(Metabolite metabolite)
    {
        var k = Count - 1;
        while (k >= 0 && this[k].Metabolite != metabolite)
        {
            k--;
        }

        return k;
    }

    /// <summary>The public form of a result for each row.</summary>
    public ReferenceSet ToSet(ReferenceReading?[] readings)
    {
        ReferenceReading? Of(Metabolite metabolite) => IndexOf(metabolite) is >= 0 and var k ? readings[k] : null;
        return new(Of(Metabolite.Naa), Of(Metabolite.Cr), Of(Metabolite.Cho));
    }
}
