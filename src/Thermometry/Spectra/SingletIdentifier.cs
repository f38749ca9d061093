using ThermoMonitor.Thermometry.Fitting;
using ThermoMonitor.Thermometry.Model;
using ThermoMonitor.Thermometry.Preprocessing;
using ThermoMonitor.Thermometry.Temperature;

namespace ThermoMonitor.Thermometry.Spectra;

/// <summary>Singlets that have been identified: all that is needed to follow them.</summary>
/// <param name="Conjugate">Whether the samples are in the wrong spectral sense.</param>
/// <param name="OriginHz">The frequency of 2.6 ppm.</param>
/// <param name="Water">The FID's own water or, with no amplitude, where water is expected.</param>
/// <param name="WaterRatio">Water's amplitude over the tallest singlet's.</param>
internal sealed record Identified(bool Conjugate, double OriginHz, WaterLine Water, double WaterRatio);

/// <summary>Finds water and the singlets in an FID with no prior knowledge, and starts the running average from them.</summary>
internal sealed class SingletIdentifier(BandExtractor extractor, AveragedSinglets average, Metabolite? loneSinglet)
{
    private const double LeastWaterSnr = 9;

    // Strong enough that the singlets hardly disturb its phase.
    private const double LineshapeRatio = 20;

    // The singlets' energy over all else in their band, once the baseline has died away. Brain gives 10 and more.
    private const double LeastDominance = 2.5;

    private readonly SamplingGrid _grid = extractor.Grid;
    private readonly SingletSearch _search = new(extractor.Grid);
    private readonly double[] _ramp = new double[extractor.Grid.Count];

    public bool SawPeak => _search.SawPeak;

    /// <summary>The width of the last strong water line seen.</summary>
    public double? WaterWidthHz { get; private set; }

    public Identified? Find(
        ReadOnlySpan<float> fid, int transients, WaterReference? rawReference, bool? knownConjugate, bool knownSidebands)
    {
        Candidate? best = null;
        for (var sense = 0; sense < 2; sense++)
        {
            var conjugate = sense == 1;
            if (knownConjugate is null || knownConjugate == conjugate)
            {
                extractor.Spectrum.Load(fid, conjugate);
                var found = Search(conjugate, rawReference?.InSense(conjugate), again: knownConjugate is not null);

                // The file's own word on its sense stands unless the singlets clearly deny it.
                best = found is not null && (best is null || IsBetter(found, best)) ? found : best;
            }
        }

        if (best is null)
        {
            return null;
        }

        extractor.Spectrum.Load(fid, best.Conjugate);
        return Confirm(best, transients, rawReference?.InSense(best.Conjugate), knownSidebands);
    }

    // Singlets that show only as a mirror image are no rival to those in plain sight.
    private static bool IsBetter(Candidate rival, Candidate best) =>
        rival.UnderSidebands == best.UnderSidebands ? rival.Pattern.Score > best.Pattern.Score + 1 : best.UnderSidebands;

    private Candidate? Search(bool conjugate, WaterReference? reference, bool again)
    {
        var (centreHz, nyquistHz) = (reference?.Hz ?? 0, 0.5 / _grid.DwellS);
        Candidate? best = null;
        List<double> tried = [];

        // Water is the tallest peak; or, under taller lipid, the tallest near where it should be; or it is not there at all.
        // At first it must be near its reference; later the subject may have moved anywhere.
        foreach (
            var reachHz in (ReadOnlySpan<double>)[reference is null || again ? nyquistHz : 0.65 * _grid.MHz, 0.55 * _grid.MHz, 0])
        {
            var water =
                reachHz > 0 ? extractor.WaterFit.Fit(extractor.Spectrum, centreHz - reachHz, centreHz + reachHz) : Absent(centreHz);
            var clear = IsWater(water);
            if ((reachHz > 0 && !clear) || tried.Exists(hz => Math.Abs(hz - water.Hz) < 0.1 * _grid.MHz))
            {
                continue;
            }

            tried.Add(water.Hz);
            var strong = clear && water.Snr > 300 && water.WidthHz < 0.15 * _grid.MHz;
            WaterWidthHz = strong ? water.WidthHz : reference?.WidthHz;
            var pattern = Look(water, cancelSidebands: false);
            var hidden = pattern is null && strong && water.Snr > 3000;
            if (hidden && Look(water, cancelSidebands: true) is { } uncovered)
            {
                // Cancelling copies the singlets to both sides of water, so the sense is judged on the spectrum as it was.
                Look(water, cancelSidebands: false);
                pattern = uncovered with { Score = _search.Support(uncovered, Band.Search(water.Hz, _grid.MHz)) };
            }

            best = pattern is not null && !(pattern.Score <= best?.Pattern.Score) ? new(conjugate, water, pattern, hidden) : best;
            if (strong && (pattern is not null || water.Snr > 3000))
            {
                break;
            }
        }

        return best;
    }

    private SingletPattern? Look(WaterLine water, bool cancelSidebands)
    {
        var band = Band.Search(water.Hz, _grid.MHz);
        extractor.UseLineshape(cancelSidebands ? LineshapeSource.Own : LineshapeSource.None, null);
        extractor.CancelsSidebands = cancelSidebands;
        extractor.Cut(band, water);
        var widthHz = Math.Clamp(WaterWidthHz ?? 0.04 * _grid.MHz, 1, 0.06 * _grid.MHz);
        return _search.Find(extractor.Signal, band, water.Hz, Math.PI * widthHz, loneSinglet);
    }

    private Identified? Confirm(Candidate candidate, int transients, WaterReference? reference, bool knownSidebands)
    {
        var pattern = candidate.Pattern;
        extractor.CancelsSidebands = false;
        extractor.UseLineshape(LineshapeSource.None, null);
        var own = extractor.FitWater(pattern.OriginHz);
        var absent = Absent(reference?.Hz ?? candidate.Water.Hz);
        var water = IsWater(own) ? own : absent;
        Start(pattern, water, transients);
        var ratio = water.Size / average.TallestAmplitude;
        if (ratio is > 0 and < WaterSources.ResidualRatio && !IsFaintWater(water, reference))
        {
            (water, ratio) = (absent, 0);
            Start(pattern, water, transients);
        }

        var unsuppressed = WaterSuppression.IsUnsuppressed(ratio);
        var expectsSidebands = candidate.UnderSidebands || (knownSidebands && unsuppressed);
        if (ratio >= LineshapeRatio && (expectsSidebands || HasSidebands(pattern, water, transients, unsuppressed)))
        {
            if (Look(water, cancelSidebands: true) is not { } clean)
            {
                return null;
            }

            Start(pattern = clean, water, transients);
        }
        else if (!unsuppressed && (reference is not null || ratio >= LineshapeRatio))
        {
            ChooseLineshape(pattern, water, transients, reference);
        }

        // Now that the lines are known, cut the band again with them kept from the removal of water.
        var band = extractor.CutSinglets(pattern.OriginHz, water, average.Model, 1, 0);
        average.Start(extractor.Signal, transients, band.Fill(_grid), pattern);
        ratio = water.Size / average.TallestAmplitude;
        return AreSinglets(reference?.WidthHz ?? (ratio >= LineshapeRatio ? water.WidthHz : null))
            && StayedAtPeaks(pattern, water)
            && !TakesNaaForWater(pattern, water, ratio)
            ? new Identified(candidate.Conjugate, pattern.OriginHz, water, ratio)
            : null;
    }

    private bool HasSidebands(SingletPattern pattern, WaterLine water, int transients, bool unsuppressed)
    {
        extractor.UseLineshape(LineshapeSource.Own, null);
        extractor.Sidebands.Forget();
        extractor.Sidebands.Measure(extractor.Spectrum, Start(pattern, water, transients), water, extractor.Lineshape);
        return extractor.Sidebands.Threaten(
            average, 1, pattern.NoiseVariance, unsuppressed ? Sidebands.BiasingShare : Sidebands.MimickingShare);
    }

    /// <summary>
    /// Water's phase is taken to be the singlets' too, unless they fit clearly better without it: a Philips console may
    /// have corrected them already, and suppression can distort the residual.
    /// </summary>
    private void ChooseLineshape(SingletPattern pattern, WaterLine water, int transients, WaterReference? reference)
    {
        extractor.UseLineshape(LineshapeSource.None, null);
        Start(pattern, water, transients);
        _grid.FillRamp(average.BaselineS, _ramp);
        var without = average.Model.Residual.Energy(_ramp);
        extractor.UseLineshape(reference is null ? LineshapeSource.Own : LineshapeSource.Reference, reference);
        Start(pattern, water, transients);
        if (without < (0.975 * average.Model.Residual.Energy(_ramp)) - (12 * pattern.NoiseVariance))
        {
            extractor.UseLineshape(LineshapeSource.None, null);
            Start(pattern, water, transients);
        }
    }

    private Band Start(SingletPattern pattern, WaterLine water, int transients)
    {
        var band = Band.Singlets(pattern.OriginHz, water.Hz, _grid.MHz);
        extractor.Cut(band, water);
        for (var k = 0; k < Singlet.Count; k++)
        {
            average.Model.Lines[k] = new Line(1, pattern.Hz[k] - pattern.OriginHz, pattern.DecayPerS);
        }

        average.Model.Gaussian = 0;
        average.Start(extractor.Signal, transients, band.Fill(_grid), pattern);
        return band;
    }

    // Two singlets fix the spacing. They share water's field, so they cannot be much broader than it, as macromolecules are.
    private bool AreSinglets(double? waterWidthHz)
    {
        var snrs = Enumerable
            .Range(0, Singlet.Count)
            .Select(k => average.Has(k) ? average.Snr(k) : 0)
            .OrderDescending()
            .ToArray();
        var enough =
            snrs[1] >= 5.5 || snrs[2] > 0 || (loneSinglet is { } lone && average.Has((int)lone) && average.Snr((int)lone) >= 6);
        var strays = average.Present
            .Select(k => (average.Model.Lines[k].Hz - Band.OffsetHz(Singlet.Ppm[k], _grid.MHz)) / _grid.MHz).ToList();

        // Cr and Cho alone are a small pattern, which a multiplet can match; but its lines differ in phase, and theirs do not.
        var lines = average.Model.Lines;
        var small = !average.Has((int)Metabolite.Naa) && snrs[1] > 0;
        var inPhase = Math.Abs((lines[(int)Metabolite.Cr].Amplitude / lines[(int)Metabolite.Cho].Amplitude).Phase) < 0.8;
        var widestHz = Math.Min(
            Math.Max(15, 0.17 * _grid.MHz) * (small ? 0.7 : 1), (2 * waterWidthHz ?? 1e9) + (0.05 * _grid.MHz));
        return enough && (!small || inPhase) && average.WidthHz < widestHz
            && strays.Max() - strays.Min() < (snrs[2] > 0 ? 0.05 : 0.035)
            && snrs.Sum(snr => snr * snr) > Math.Max(90, LeastDominance * average.Clutter);
    }

    // A fit that has wandered from the peaks that were found, or to where water is not liquid, has found something else.
    private bool StayedAtPeaks(SingletPattern pattern, WaterLine water) => average.Present.All(k =>
    {
        var hz = pattern.OriginHz + average.Model.Lines[k].Hz;
        var temperatureC = Calibration.Zhu2008[(Metabolite)k]!.TemperatureC((hz - water.Hz) / _grid.MHz);
        return Math.Abs(hz - pattern.Hz[k]) < 0.07 * _grid.MHz && temperatureC is > -8 and < 102;
    });

    // In the wrong sense and with no water, NAA, Cr and Cho mimic water, Cho and Cr at 83 °C.
    private bool TakesNaaForWater(SingletPattern pattern, WaterLine water, double ratio) =>
        !average.Has((int)Metabolite.Naa) && ratio is > 0 and < 8
        && Math.Abs(((pattern.Hz[(int)Metabolite.Cho] - water.Hz) / _grid.MHz) - (Singlet.Ppm[1] - Singlet.Ppm[0])) < 0.05;

    private bool IsWater(WaterLine water) => water.Snr >= LeastWaterSnr && water.WidthHz < 0.25 * _grid.MHz;

    // Where water is fully suppressed, the tallest thing in its range is a macromolecule or the flank of a metabolite.
    private bool IsFaintWater(WaterLine water, WaterReference? reference) =>
        water.WidthHz < average.WidthHz + (0.08 * _grid.MHz) && !(Math.Abs(water.Hz - reference?.Hz ?? 0) > 0.15 * _grid.MHz);

    private static WaterLine Absent(double hz) => new(hz, 0, 0, 0, 0);

    private sealed record Candidate(bool Conjugate, WaterLine Water, SingletPattern Pattern, bool UnderSidebands);
}
