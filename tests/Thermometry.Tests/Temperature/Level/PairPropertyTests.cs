using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Opening;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Temperature.Level;

/// <summary>
/// Pairs that differ in every way that a pair can, through the readers' pairing and a recording, as a replay would take them.
/// What no evidence could show is left out: a reference that is shifted, or conjugated alone, has singlets or says so.
/// </summary>
public sealed class PairPropertyTests
{
    private const int Pairs = 120;
    private const int Transients = 16;
    private const double HzPerC = 1.23;

    [Fact]
    public void A_result_is_refused_or_within_three_times_its_error()
    {
        var read = 0;
        for (var seed = 0; seed < Pairs; seed++)
        {
            var (pair, summary) = Measure(new Random(seed), seed);
            if (summary.TemperatureC is { } foundC)
            {
                var errorC = double.Hypot(summary.SigmaC!.Value, summary.AccuracyC!.Value);
                Assert.True(Math.Abs(foundC - pair.TrueC) < 3 * errorC, $"Seed {seed}, {pair}: {foundC:F2} ± {errorC:F2}");
                read++;
            }
            else
            {
                Assert.True(!pair.HasSinglets, $"Seed {seed}, {pair}: {summary.Refusal}");
            }
        }

        Assert.InRange(read, 0.8 * Pairs, Pairs);
    }

    [Fact]
    public void A_clean_timed_pair_keeps_its_accuracy()
    {
        var summary = Measure(new Pair { TrueC = 37, GapS = -30, IsTimed = true, HasSinglets = true }, 1);

        Assert.Equal(double.Hypot(0.5, 0.2), summary.AccuracyC!.Value, 0.03);
        Assert.Equal("pair-checked", summary.LevelEvidenceCode);
    }

    private static (Pair, ScanSummary) Measure(Random random, int seed)
    {
        bool Chance(double share) => random.NextDouble() < share;
        double Within(double reach) => reach * ((2 * random.NextDouble()) - 1);
        var hasSinglets = Chance(0.5);
        var (isTimed, scanConjugated) = (Chance(0.7), Chance(0.25));
        var pair = new Pair
        {
            TrueC = 35.5 + Within(3),
            HasSinglets = hasSinglets,
            HasResidual = Chance(0.4),
            IsTimed = isTimed,
            GapS = Within(isTimed ? 400 : 60),
            DriftHzPerS = Chance(0.5) ? Within(0.025) : 0,
            CarrierHz = Within(6),
            ShiftHz = hasSinglets && Chance(0.4) ? Within(10) : 0,
            ScanConjugated = scanConjugated,
            WaterConjugated = (hasSinglets || scanConjugated) && Chance(0.4),
            Corrections = random.Next(8) switch { 0 => AxisCorrections.WaterPhase, 1 => AxisCorrections.Processed, _ => 0 },
            HasPositions = Chance(0.5),
        };
        return (pair, Measure(pair, seed));
    }

    private static ScanSummary Measure(Pair pair, int seed)
    {
        var common = new Scenario { TemperatureC = _ => pair.TrueC, Points = 1024, BoundC = 0.12, PhaseJitterRad = 0 };
        var durationS = Transients * common.RepetitionTimeS;
        var waterS = pair.GapS > 0 ? durationS + pair.GapS : pair.GapS - 3;
        var waterHz = pair.CarrierHz + (pair.DriftHzPerS * waterS);
        var scanHz = pair.CarrierHz + pair.ShiftHz + pair.Corrections switch
        {
            AxisCorrections.WaterPhase => -waterHz - ((pair.TrueC - 37) * HzPerC),
            AxisCorrections.Processed => 7,
            _ => 0,
        };
        var scan = common with
        {
            Transients = Transients,
            Water = pair.HasResidual ? WaterSource.Residual : WaterSource.Held,
            ResidualOffsetHz = 1.5,
            HasReference = false,
            DriftHz = pair.DriftHzPerS * durationS,
            CarrierOffsetPpm = scanHz / common.FrequencyMHz,
            Conjugated = pair.ScanConjugated,
        };
        var water = common with
        {
            Transients = 2,
            HasSinglets = pair.HasSinglets,
            CarrierOffsetPpm = waterHz / common.FrequencyMHz,
            Conjugated = pair.WaterConjugated,
        };

        Recording Export(Scenario scenario, double afterS, AxisCorrections corrections)
        {
            var made = scenario.Simulate(seed + (int)afterS).Recording;
            return new(made.Header, made.Readouts.Select(readout =>
            {
                readout.TimeS = pair.IsTimed ? readout.TimeS + Math.Round(afterS) : readout.TimeS % 3600;
                readout.PositionMm = pair.HasPositions ? new(10, 20, 30) : null;
                return readout;
            }))
            { HasClock = pair.IsTimed, Corrections = corrections };
        }

        using var folder = new ScratchFolder();
        var path = Path.Combine(folder.Path, "pair.mrd");
        MrdFile.Write(path, WaterPairing.Attach(Export(scan, 0, pair.Corrections), Export(water, waterS, 0), "water"));
        return Scanned.Of(RecordingReader.Open(path)).Summary;
    }

    private sealed record Pair
    {
        public double TrueC { get; init; }

        /// <summary>From the scan's end if the reference is later; to its start if earlier.</summary>
        public double GapS { get; init; }

        public double DriftHzPerS { get; init; }

        public double CarrierHz { get; init; }

        public double ShiftHz { get; init; }

        public bool HasSinglets { get; init; }

        public bool HasResidual { get; init; }

        public bool IsTimed { get; init; }

        public bool HasPositions { get; init; }

        public bool ScanConjugated { get; init; }

        public bool WaterConjugated { get; init; }

        public AxisCorrections Corrections { get; init; }
    }
}
