using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Alarms;

public sealed class AlarmPanelTests
{
    private static readonly Reading Rejected = new() { Session = "s", Status = ReadingStatus.Rejected, Reason = "motion: moved" };

    private AlarmPanel _panel = Panel(Profile.Ablation);
    private int _index;

    [Fact]
    public void One_reading_clearly_beyond_a_limit_alarms_at_once()
    {
        var alarm = Assert.Single(_panel.Observe(At(45.6) with { Index = 4, TimeS = 6 }));

        Assert.Equal((AlarmName.TemperatureHigh, AlarmState.Active), (alarm.Name, alarm.State));
        Assert.Equal((AlarmPriority.High, AlarmKind.Physiological), (alarm.Priority, alarm.Kind));
        Assert.Equal((4, 6, 45.6, 45), (alarm.Index, alarm.TimeS, alarm.Value, alarm.Limit));
    }

    [Fact]
    public void One_stray_reading_waits_for_the_next_unless_it_is_beyond_doubt()
    {
        Assert.Equal("", Feed(At(44)) + Feed(At(45.6)) + Feed(At(44)) + Feed(At(45.6)));
        Assert.Equal("temperature-high active", Feed(At(45.6)));
        Assert.Equal("temperature-high latched", Feed(At(44)));
        Assert.Equal("temperature-high active", Feed(At(46.3)));
    }

    [Fact]
    public void A_value_within_its_noise_of_the_limit_alarms_only_if_it_stays()
    {
        Assert.Equal("", Feed(At(45.1), 7) + Feed(At(44.9)) + Feed(At(45.1), 7));
        Assert.Equal("temperature-high active", Feed(At(45.1)));
    }

    [Fact]
    public void It_latches_beyond_the_hysteresis_and_clears_when_acknowledged()
    {
        Feed(At(47));

        Assert.Equal("", Feed(At(44.6), 20));
        Assert.Equal("temperature-high latched", Feed(At(44.2)));
        Assert.Equal("temperature-high cleared", Text(_panel.Acknowledge(AlarmName.TemperatureHigh)));
        Assert.Empty(_panel.Acknowledge(AlarmName.TemperatureHigh));
    }

    [Fact]
    public void An_acknowledged_alarm_sounds_again_a_step_further_out()
    {
        _panel = Panel(Profile.Neonatal);
        Assert.Equal("temperature-low active", Feed(At(31.4)));
        _panel.Acknowledge(AlarmName.TemperatureLow);

        Assert.Equal("", Feed(At(30.2)));
        Assert.Equal("temperature-low active", Feed(At(29.9)));
    }

    [Fact]
    public void Nothing_but_a_live_reading_ends_a_physiological_alarm()
    {
        Feed(At(47));
        Feed(Rejected, 20);
        Feed(At(37) with { WaterSource = WaterSource.Held }, 20);
        Feed(At(37) with { WaterSource = WaterSource.Interleaved, WaterAgeS = 31 }, 20);
        _panel.SignalLost(100, 4.5);
        _panel.EndScan();
        _panel.BeginScan("next", sameExam: true);

        Assert.Contains(_panel.Unresolved, alarm => alarm is { Name: AlarmName.TemperatureHigh, State: AlarmState.Active });
    }

    [Fact]
    public void A_new_exam_closes_what_was_seen_and_keeps_what_was_not_under_the_last_patients_session()
    {
        Feed(At(47) with { Cem43Min = 240 });
        _panel.Acknowledge(AlarmName.DoseHigh);

        var ended = _panel.BeginScan("next", sameExam: false);

        Assert.Equal("temperature-high latched, dose-high cleared", Text(ended));
        Assert.Equal("", Feed(At(37) with { Session = "next" }, 20) + Text(_panel.BeginScan("third", sameExam: false)));
        Assert.All(
            [.. ended, .. _panel.Acknowledge(AlarmName.TemperatureHigh)],
            (Alarm alarm) => Assert.Equal(("s", true), (alarm.Session, alarm.EarlierExam)));
        Assert.Empty(_panel.Unresolved);
    }

    [Fact]
    public void The_next_patients_alarm_speaks_of_the_unseen_one_and_is_deaf_to_its_acknowledgement()
    {
        var first = Assert.Single(_panel.Observe(At(47)));
        var latched = Assert.Single(_panel.BeginScan("next", sameExam: false));
        var second = Assert.Single(_panel.Observe(At(47) with { Session = "next" }));

        Assert.Equal(("next", false, "s"), (second.Session, second.EarlierExam, second.UnseenSession));
        Assert.Contains("earlier exam", second.Message);
        Assert.Empty(_panel.Acknowledge(first.Name, first.Id));
        Assert.Empty(_panel.Acknowledge(first.Name, latched.Id));
        Assert.Equal("temperature-high acknowledged", Text(_panel.Acknowledge(second.Name, second.Id)));
    }

    [Fact]
    public void An_alarm_whose_limit_has_gone_ends_once_it_is_seen()
    {
        Feed(At(47) with { Cem43Min = 240, WaterAgeS = 99 });
        _panel.Acknowledge(AlarmName.DoseHigh);
        Assert.Empty(_panel.EndWithoutLimit());
        var research = Panel(Profile.Research);
        _panel.Unresolved.ToList().ForEach(research.Restore);

        Assert.Equal("temperature-high latched, dose-high cleared, water-stale cleared", Text(research.EndWithoutLimit()));
        Assert.Equal("temperature-high cleared", Text(research.Acknowledge(AlarmName.TemperatureHigh)));
    }

    [Fact]
    public void A_loosened_limit_leaves_an_unseen_alarm_to_be_seen_and_one_that_still_holds_standing()
    {
        var limits = SettingsFile.Load(null, Profile.Neonatal).Alarms;
        _panel = new(limits);
        var warming = At(38) with { RateCPerMin = 2.0 / 60, RateSigmaCPerMin = 0.1 / 60 };
        Feed(warming, 8);

        var ended = _panel.ChangeLimits(limits with { RateHighCPerHour = 5, TemperatureHighC = 37 }, "nurse");

        Assert.Equal(("rate-high latched", "nurse"), (Text(ended), ended[0].By));
        Assert.Equal("", Feed(warming, 20));
    }

    [Fact]
    public void The_words_follow_the_event()
    {
        Feed(At(47));
        Feed(At(52), 9);
        Feed(At(48), 11);

        Assert.EndsWith("Latest 48.0 °C; peak 52.0 °C; for 30 s.", Assert.Single(_panel.Unresolved).Message);
        var ended = Assert.Single(_panel.Observe(At(40) with { TimeS = 33 }));
        Assert.Equal((52, 33), (ended.Peak, ended.DurationS));
    }

    [Fact]
    public void Readouts_that_give_no_reading_alarm_once_they_outlast_a_block_of_references()
    {
        string Without(ReadoutKind kind, int count) =>
            Text([.. Enumerable.Range(0, count).SelectMany(_ => _panel.ObserveNoReading(kind, 1.5 * _index++))]);

        Assert.Equal("", Without(ReadoutKind.GainSeries, 40) + Without(ReadoutKind.WaterReference, 16) + Feed(At(37), 5));
        Assert.Equal("", Without(ReadoutKind.WaterReference, 8) + Feed(At(37)) + Without(ReadoutKind.WaterReference, 8));
        Assert.Equal("signal-poor active", Without(ReadoutKind.WaterReference, 1));
        Assert.Equal("", Feed(At(37), 2));
        Assert.Equal("signal-poor cleared", Feed(At(37)));
        Assert.Equal("signal-poor active, signal-poor active", Without(ReadoutKind.Navigator, 45));
        Assert.Equal(AlarmPriority.High, Assert.Single(_panel.Unresolved).Priority);
    }

    [Fact]
    public void The_hottest_tenth_alarms_by_its_own_error_and_only_its_own_return_ends_that()
    {
        Assert.Equal("", Feed(Spot(47, sigmaC: 1), 2));
        var alarm = Assert.Single(_panel.Observe(Spot(48.5, sigmaC: 1)));
        Assert.Equal((AlarmName.TemperatureHigh, 48.5), (alarm.Name, alarm.Value));
        Assert.Contains("T10", alarm.Message);

        Assert.Equal("", Feed(At(39) with { Distribution = null }, 5) + Feed(Spot(44, sigmaC: 1)));
        Assert.Equal("temperature-high latched", Feed(Spot(43, sigmaC: 1)));
    }

    [Fact]
    public void A_vague_T10_does_not_hold_back_a_mean_that_is_clearly_too_high() =>
        Assert.Contains("mean", Assert.Single(_panel.Observe(Spot(50, sigmaC: 5) with { TrackedC = 47 })).Message);

    [Fact]
    public void The_dose_limit_is_for_the_hottest_tenth_where_that_has_a_dose()
    {
        var alarm = Assert.Single(_panel.Observe(At(40) with { Cem43Min = 1, Cem43T10Min = 250 }));

        Assert.Equal((AlarmName.DoseHigh, 250), (alarm.Name, alarm.Value));
        Assert.Contains("T10", alarm.Message);
    }

    [Fact]
    public void An_ablation_is_told_at_once_when_a_hot_spot_would_be_missed()
    {
        var suppressed = At(34) with { WaterSource = WaterSource.Residual, Distribution = null };

        Assert.Equal("hot-spot-blind active", Feed(suppressed));
        Assert.Equal("hot-spot-blind cleared", Feed(At(37), 3));
        _panel = Panel(Profile.Neonatal);
        Assert.Equal("", Feed(suppressed, 20));
    }

    [Fact]
    public void A_dose_with_a_gap_is_called_a_lower_bound()
    {
        Assert.Equal("", Feed(At(44) with { Cem43Min = 239.9 }));
        Assert.Contains(
            "lower bound", Assert.Single(_panel.Observe(At(44) with { Cem43Min = 240, Cem43IsLowerBound = true })).Message);
    }

    [Fact]
    public void Rewarming_alarms_only_when_it_is_significant()
    {
        _panel = Panel(Profile.Neonatal);
        var warming = At(34) with { RateCPerMin = 2.0 / 60 };

        Assert.Equal("", Feed(warming with { RateSigmaCPerMin = 0.4 / 60 }, 100));
        Assert.Equal("rate-high active", Feed(warming with { RateSigmaCPerMin = 0.2 / 60 }, 8));
        Assert.Equal("", Feed(warming with { RateCPerMin = -1.0 / 60, RateSigmaCPerMin = 1.0 / 60 }, 100));
        Assert.Equal("rate-high cleared", Feed(warming with { RateCPerMin = 0.2 / 60, RateSigmaCPerMin = 0.1 / 60 }, 8));
    }

    [Fact]
    public void Held_water_is_stale_when_it_lasts_or_the_scan_ends_with_it()
    {
        var held = At(37) with { WaterSource = WaterSource.Held };

        Assert.Equal("", Feed(held, 8) + Feed(held with { WaterSource = WaterSource.Interleaved }));
        Assert.Equal("water-stale active", Feed(held, 12));
        Assert.Equal("water-stale cleared", Feed(At(37)));
        Assert.Equal("water-stale active", Feed(held) + Text(_panel.EndScan()));
    }

    [Fact]
    public void A_poor_signal_alarms_when_it_lasts_and_escalates()
    {
        Assert.Equal("", Feed(Rejected, 4) + Feed(At(37), 3));
        Assert.Equal("signal-poor active", Feed(Rejected, 5));
        _panel.Acknowledge(AlarmName.SignalPoor);

        Assert.Equal("signal-poor active", Feed(Rejected, 40));
        Assert.Equal(AlarmPriority.High, Assert.Single(_panel.Unresolved).Priority);
    }

    [Fact]
    public void A_signal_that_is_mostly_bad_is_poor_too() =>
        Assert.Equal("signal-poor active", string.Concat(Enumerable.Range(0, 5).Select(_ => Feed(Rejected, 3) + Feed(At(37)))));

    [Fact]
    public void Only_a_sustained_change_of_sensitivity_alarms()
    {
        Assert.Equal(
            "", Feed(At(37) with { RelativeSensitivity = 0.7 }, 2) + Feed(At(37) with { RelativeSensitivity = 0.86 }, 9));
        Assert.Equal("sensitivity-changed active", Feed(At(37) with { RelativeSensitivity = 0.7 }, 3));
    }

    [Fact]
    public void The_research_profile_has_technical_alarms_only()
    {
        _panel = Panel(Profile.Research);

        Assert.Equal("", Feed(At(80) with { Cem43Min = 1e6, WaterSource = WaterSource.Held }, 20));
        Assert.Equal("signal-lost active", Text(_panel.SignalLost(5, 4.5)));
    }

    private static AlarmPanel Panel(Profile profile) => new(SettingsFile.Load(null, profile).Alarms);

    private static Reading At(double trackedC) => Spot(trackedC, 0.15) with { TrackedC = trackedC };

    private static Reading Spot(double t10C, double sigmaC) => new()
    {
        Session = "s",
        WaterSource = WaterSource.SameFid,
        WaterAgeS = 0,
        TrackedC = 39,
        TrackedSigmaC = 0.15,
        Distribution = new() { T10C = t10C, T10SigmaC = sigmaC },
    };

    private static string Text(IEnumerable<Alarm> alarms) =>
        string.Join(", ", alarms.Select(a => $"{a.Name.Name()} {a.State.Name()}"));

    private string Feed(Reading reading, int times = 1) =>
        Text(Enumerable.Range(0, times).SelectMany(_ => _panel.Observe(reading with { Index = _index, TimeS = 1.5 * _index++ })));
}
