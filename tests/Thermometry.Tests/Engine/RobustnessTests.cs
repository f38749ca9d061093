using System.Text.Json;
using CsCheck;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Thermometry.Tests.Engine;

public sealed class RobustnessTests
{
    [Fact]
    public void No_sequence_of_readouts_makes_the_engine_throw_or_give_NaN() => Gen.Int.Sample(
        seed =>
        {
            var random = new Random(seed);
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var mhz = Any(1, 21.3, 63.87, 127.75, 127.75, 297.2, 600);
            var engine = new Thermometer(
                "test",
                new ScanInfo(mhz),
                new()
                {
                    WaterSource = Any<WaterSource?>(
                        null, null, null, WaterSource.Held, WaterSource.Interleaved, WaterSource.Residual),
                });
            for (var part = 0; part < 3; part++)
            {
                var scenario = new Scenario
                {
                    FrequencyMHz = mhz,
                    Points = Any(1, 7, 64, 100, 333, 1024, 1024),
                    SpectralWidthHz = mhz * Any(1, 4.01, 6, 16, 16, 100),
                    Coils = Any(1, 1, 3),
                    Transients = random.Next(1, 12),
                    BoundC = Any(0, 0.01, 0.15, 2),
                    LinewidthHz = Any(0.1, 5, 5, 60),
                    Water = Any(Enum.GetValues<WaterSource>()),
                    FlagsReferences = Any(true, false),
                    ReferenceEvery = 3,
                };
                foreach (var readout in scenario.Simulate(seed).Recording.Readouts)
                {
                    readout.Kind = random.Next(8) == 0 ? Any(Enum.GetValues<ReadoutKind>()) : readout.Kind;
                    (readout.TimeS, readout.TransmitGain) = (Any(readout.TimeS, readout.TimeS, 0), Any<double?>(null, 70, 1e9));
                    var junk = Any(0, 1, 1e-40f, 3e38f, float.NaN);
                    readout.Samples[..(random.Next(6) == 0 ? Any(1, readout.Samples.Length) : 0)].Fill(junk);

                    // The serialiser refuses NaN and infinity.
                    Assert.NotEmpty(JsonSerializer.Serialize(engine.Process(readout)));
                    readout.Dispose();
                }

                var summary = engine.Summarize();
                Assert.NotEqual(summary.TemperatureC is null, summary.Refusal is null);
                Assert.NotEmpty(
                    JsonSerializer.Serialize((object[])[summary, engine.Spectrum(averaged: part == 0) ?? new object()]));
                Assert.NotNull(ExamState.FromBytes(engine.CarryOver().ToBytes()));
            }
        },
        seed: "0000000000aa",
        iter: 150,
        threads: 1);
}
