using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Preprocessing;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>Whose phase corrects the singlets for eddy currents.</summary>
internal enum LineshapeSource
{
    /// <summary>No one's: the water is too weak or distorted, or the console has corrected the data already.</summary>
    None,
    Own,
    Reference,
}

/// <summary>
/// The steps from a combined FID to its corrected singlet band, with their buffers, for one <see cref="SamplingGrid"/>.
/// </summary>
internal sealed class BandExtractor(SamplingGrid grid)
{
    // Where water lies from below freezing to boiling.
    private const double ColdestWaterPpm = 5.2;
    private const double HottestWaterPpm = 4.02;

    // Lipid's methylene and methyl lines.
    private const double LipidFromPpm = 1.55;
    private const double LipidToPpm = 0.85;

    private readonly ComplexSignal _cold = grid.NewSignal();
    private WaterReference? _coldSource;
    private bool _usesCold;

    public SamplingGrid Grid => grid;

    public FidSpectrum Spectrum { get; } = new(grid);

    public WaterFit WaterFit { get; } = new(grid);

    public Sidebands Sidebands { get; } = new(grid);

    public ComplexSignal Lineshape { get; } = grid.NewSignal();

    public LineshapeSource LineshapeSource { get; private set; }

    public bool CancelsSidebands { get; set; }

    /// <summary>
    /// Whether the singlets are corrected by a cold voxel's phase in place of their own water's. Uneven heat bends water's
    /// phase as eddy currents do, but leaves the singlets alone.
    /// </summary>
    public bool HasHeatPhase => _usesCold && LineshapeSource == LineshapeSource.Own;

    /// <summary>The phase that is taken out of the singlets, unless there is no <see cref="LineshapeSource"/>.</summary>
    public ComplexSignal Correction => HasHeatPhase ? _cold : Lineshape;

    /// <summary>The band that <see cref="Cut"/> last made.</summary>
    public ComplexSignal Signal { get; } = grid.NewSignal();

    public void UseLineshape(LineshapeSource source, WaterReference? reference)
    {
        LineshapeSource = source;
        if (source == LineshapeSource.Reference)
        {
            reference!.SampleLineshape(grid, Lineshape);
        }
        else if (source == LineshapeSource.Own)
        {
            WaterFit.GetLineshape(Lineshape);
        }
    }

    /// <summary>Sets the line whose phase stands in for that of the FID's own water; null for none.</summary>
    public void UseColdPhase(WaterReference? cold)
    {
        _usesCold = cold is not null;
        if (cold is not null && !ReferenceEquals(cold, _coldSource))
        {
            (_coldSource = cold).SampleLineshape(grid, _cold);
        }
    }

    /// <summary>Fits the loaded FID's water wherever temperature can put it, given where the singlets are.</summary>
    public WaterLine FitWater(double originHz, WaterLine? like = null)
    {
        var water = WaterFit.Fit(
            Spectrum, Hz(ColdestWaterPpm, originHz), Hz(HottestWaterPpm, originHz), like);
        if (LineshapeSource == LineshapeSource.Own)
        {
            WaterFit.GetLineshape(Lineshape);
        }

        return water;
    }

    /// <summary>Removes water from the loaded FID, cuts out a band and corrects it.</summary>
    public void Cut(Band band, WaterLine water, ReadOnlySpan<Line> singlets = default)
    {
        Spectrum.RemoveWater(water.Hz, singlets);
        Spectrum.Extract(band, singlets, Signal);
        if (LineshapeSource != LineshapeSource.None)
        {
            Signal.MultiplyByConjugate(Lineshape);
        }

        if (CancelsSidebands)
        {
            Sidebands.Measure(Spectrum, band, water, Lineshape);
            Signal.Add(Sidebands.Mirror, 1);
        }

        // Sidebands are water's own, so they had to be cancelled under its own phase.
        if (HasHeatPhase)
        {
            Signal.Multiply(Lineshape);
            Signal.MultiplyByConjugate(_cold);
        }
    }

    /// <summary>Cuts the singlet band with the singlets, as a model has them, kept safe from the removal of water.</summary>
    public Band CutSinglets(
        double originHz, WaterLine water, LineModel model, System.Numerics.Complex gain, double extraDecayPerS)
    {
        var turn = LineshapeSource == LineshapeSource.None ? gain : gain * Correction[0];
        Span<Line> singlets = stackalloc Line[model.Lines.Length];
        for (var k = 0; k < singlets.Length; k++)
        {
            var line = model.Lines[k];
            singlets[k] = new(line.Amplitude * turn, line.Hz + originHz, Math.Max(1, line.DecayPerS + extraDecayPerS));
        }

        var band = Band.Singlets(originHz, water.Hz, grid);
        Cut(band, water, singlets);
        return band;
    }

    /// <summary>The height of the spectrum where lipid lies.</summary>
    public double LipidLevel(double originHz) => Spectrum.Level(Hz(LipidFromPpm, originHz), Hz(LipidToPpm, originHz));

    private double Hz(double ppm, double originHz) => originHz + Band.OffsetHz(ppm, grid.MHz);
}
