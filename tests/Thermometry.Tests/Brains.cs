using System.Numerics;
using MathNet.Numerics.Distributions;
using ThermoMonitor.Acquisition.Formats.LcModel;
using ThermoMonitor.Thermometry.Fitting.Basis;
using ThermoMonitor.Thermometry.Fitting.WholeSpectrum;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Thermometry.Tests;

/// <summary>Whole spectra made from bases that others simulated.</summary>
internal static class Brains
{
    private static readonly Lazy<BasisSet> PhilipsBasis = new(() => BasisReader.Read(Path("philips-press-35.BASIS")));
    private static readonly Lazy<BasisSet> ChallengeBasis = new(() => BasisReader.Read(Path("challenge/press3T_30ms.BASIS")));

    private static readonly string[] Names =
        "NAA NAAG Cr PCr GPC PCh Glu Gln Ins Lac PE Tau Asc Asp GABA GSH Scyllo".Split(' ');

    private static readonly Dictionary<string, double[]> MM = new()
    {
        ["white matter"] = [9, 2, 3, 3, 1.1, 0.6, 7, 2, 5, 0.6, 1.6, 1.6, 1.2, 2, 1.5, 1.6, 0.35],
        ["newborn"] = [4.5, 0.7, 2.8, 2.2, 1.2, 1.3, 5, 3, 9, 1, 4, 3, 1.2, 2, 1.5, 1.6, 0.35],
        ["injured newborn"] = [2, 0.6, 2.6, 1.8, 1.4, 1.5, 5.6, 8.6, 8.6, 7.7, 3.7, 2.8, 1.2, 2, 1.5, 1.6, 0.35],
        ["tumour"] = [1.1, 0.15, 2, 1.6, 3.1, 2, 5, 6.2, 6.2, 8.2, 1.6, 1.6, 1.2, 2, 1.5, 1.6, 0.35],
    };

    public static BasisSet Philips => PhilipsBasis.Value;

    public static BasisSet Challenge => ChallengeBasis.Value;

    public static string Path(string name) => Prerequisite.SharedData($"fitting/{name}");

    public static Dictionary<string, double> Tissue(string kind) => Names.Zip(MM[kind]).ToDictionary();

    /// <summary>With no decay, and NAA at 2.008 ppm.</summary>
    public static Fid Sum(BasisSet basis, Dictionary<string, double> mM, int points = 2048, double dwellS = 5e-4)
    {
        var sum = new Complex[points];
        foreach (var spectrum in basis.Spectra.Where(each => mM.ContainsKey(each.Name)))
        {
            Columns.Add(sum, mM[spectrum.Name], spectrum.Sample(basis.FrequencyMHz, dwellS, points));
        }

        return new(sum, dwellS, basis.FrequencyMHz);
    }

    public static Fid Edit(this Fid fid, Func<Complex, double, Complex> byTime) =>
        fid with { Samples = [.. fid.Samples.Select((value, n) => byTime(value, n * fid.DwellS))] };

    public static Fid Broadened(this Fid fid, double hz) => fid.Edit((value, t) => value * Math.Exp(-Math.PI * hz * t));

    public static Fid WithLine(this Fid fid, Complex amplitude, double ppm, double widthHz) => fid.Edit((value, t) =>
        value + (amplitude * Complex.Exp(new Complex(-widthHz, 2 * BasisSet.Hz(ppm, fid.FrequencyMHz)) * Math.PI * t)));

    public static Fid Noisy(this Fid fid, double sd, Random random) =>
        fid.Edit((value, _) => value + new Complex(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd)));

    public static Readout ToReadout(this Fid fid, double timeS = 0)
    {
        var readout = new Readout(1, fid.Samples.Length, fid.DwellS) { TimeS = timeS };
        fid.Samples.SelectMany(value => new[] { (float)value.Real, (float)value.Imaginary }).ToArray().CopyTo(readout.Samples);
        return readout;
    }

    public static double Ratio(this SpectrumFit fit, string name) => fit[name]!.Value.Value / fit["tCr"]!.Value.Value;
}
