using System.Globalization;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Alarms;

/// <summary>The rules together with the engine, whose tracked values have the correlations that made-up readings lack.</summary>
public sealed class AlarmsOnScansTests
{
    [Theory]
    [InlineData("ablation", 44)]
    [InlineData("neonatal", 33)]
    public void Ten_thousand_transients_at_rest_a_degree_inside_a_limit_raise_nothing(string profile, double temperatureC)
    {
        // Four hours at 44 °C is a real thermal dose, so the scan is made brief.
        var scan = new Scenario { Transients = 10_000, BoundC = 0.5, RepetitionTimeS = 0.5, TemperatureC = _ => temperatureC };

        Assert.Empty(Run(Enum.Parse<Profile>(profile, ignoreCase: true), scan));
    }

    [Fact]
    public void A_temperature_that_sits_just_beyond_a_limit_alarms_in_the_end()
    {
        var alarms = Run(Profile.Neonatal, new Scenario { Transients = 300, BoundC = 0.5, TemperatureC = _ => 31.85 });

        Assert.Equal(AlarmName.TemperatureLow, Assert.Single(alarms).Name);
    }

    [Theory]
    [InlineData(0.3, false)]
    [InlineData(2.0, true)]
    public void Rewarming_alarms_only_above_half_a_degree_an_hour(double rateCPerHour, bool alarms)
    {
        var scan = new Scenario
        {
            Transients = 900,
            RepetitionTimeS = 2,
            TemperatureC = timeS => 33.5 + (rateCPerHour * timeS / 3600),
        };

        Assert.Equal(alarms, Run(Profile.Neonatal, scan).Any(alarm => alarm.Name == AlarmName.RateHigh));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(7)]
    public void A_noisy_rate_alarms_once_and_clears_only_after_the_warming(int seed)
    {
        const double stopS = 4500;
        var scan = Scenario.Named("neonatal") with
        {
            BoundC = 0.5,
            Transients = 6000,
            TemperatureC = timeS => 33 + (2 * Math.Min(timeS, stopS) / 3600),
        };

        var alarms = Run(Profile.Neonatal, scan.Simulate(seed).Recording).FindAll(alarm => alarm.Name == AlarmName.RateHigh);

        Assert.Equal([AlarmState.Active, AlarmState.Cleared], alarms.Select(alarm => alarm.State));
        Assert.InRange(alarms[0].TimeS!.Value, 0, 1800);
        Assert.InRange(alarms[1].TimeS!.Value, stopS, stopS + 1800);
    }

    [Fact]
    public void Heat_that_could_pass_for_the_offset_of_residual_water_alarms()
    {
        var cold = new Scenario { Water = WaterSource.Held, Transients = 8 }.Simulate(seed: 1).Recording;
        var first = new SessionEngine("first", cold.Header, new());
        first.Play(ReadoutInput.AllOf(cold));
        var hot = new Scenario
        {
            Water = WaterSource.Residual,
            HasReference = false,
            Transients = 21,
            TemperatureC = timeS => 42.5 + (timeS / 4),
        }.Simulate(seed: 2).Recording;
        var later = hot.Readouts.Select(readout =>
        {
            readout.TimeS += 120;
            return readout;
        });

        var alarms = Run(Profile.Ablation, new Recording(hot.Header with { Exam = first.Thermometer.CarryOver() }, later));

        var alarm = Assert.Single(alarms, alarm => alarm.Name == AlarmName.TemperatureHigh);
        Assert.InRange(42.5 + (1.5 * alarm.Index!.Value / 4), 44, 47);
        Assert.Contains("offset and heat cannot be told apart", alarm.Message);
    }

    [Fact]
    public void A_cooled_newborn_with_interleaved_water_raises_nothing() =>
        Assert.Empty(Run(Profile.Neonatal, Scenario.Named("neonatal")));

    [Fact]
    public void Held_water_is_stale_and_would_miss_a_hot_spot() => Assert.Equal(
        [AlarmName.HotSpotBlind, AlarmName.WaterStale],
        Run(Profile.Ablation, Scenario.Named("held")).Select(alarm => alarm.Name));

    [Theory]
    [InlineData("hot-spot-small")]
    [InlineData("hot-spot-real-fid")]
    [InlineData("hot-spot-singlets-destroyed")]
    public void A_hot_spot_alarms_as_its_true_T10_passes_the_limit(string name)
    {
        var alarms = Run(Profile.Ablation, RecordingReader.Open(Prerequisite.SharedData($"cases/{name}.mrd")));

        var first = alarms.First(alarm => alarm.Name == AlarmName.TemperatureHigh);
        var truth = File.ReadLines(Prerequisite.SharedData($"cases/{name}.truth.csv")).ElementAt(1 + first.Index!.Value);
        Assert.InRange(double.Parse(truth.Split(',')[2], CultureInfo.InvariantCulture), 42, 48.5);
        Assert.DoesNotContain(alarms, alarm => alarm.Kind == AlarmKind.Technical);
    }

    [Fact]
    public void A_worsening_shim_is_no_hot_spot() => Assert.DoesNotContain(
        Run(Profile.Ablation, RecordingReader.Open(Prerequisite.SharedData("cases/shim-worsens.mrd"))),
        alarm => alarm.Kind == AlarmKind.Physiological);

    private static List<Alarm> Run(Profile profile, Scenario scenario) => Run(profile, scenario.Simulate(seed: 11).Recording);

    private static List<Alarm> Run(Profile profile, Recording recording)
    {
        var engine = new Thermometer("s", recording.Header.Scan, exam: recording.Header.Exam);
        var panel = new AlarmPanel(SettingsFile.Load(null, profile).Alarms);
        var alarms = new List<Alarm>();
        foreach (var readout in recording.Readouts)
        {
            using (readout)
            {
                alarms.AddRange(engine.Process(readout).SelectMany(panel.Observe));
            }
        }

        return [.. alarms, .. panel.EndScan()];
    }
}
