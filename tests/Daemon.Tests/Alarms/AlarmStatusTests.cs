using CsCheck;
using ThermoMonitor.Daemon.Alarms;

namespace ThermoMonitor.Daemon.Tests.Alarms;

public sealed class AlarmStatusTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    // Null is an acknowledgement.
    private static readonly Gen<Finding?[]> Events = Gen.OneOf(
        Gen.Const((Finding?)null),
        Gen.Const((Finding?)Finding.Absent()),
        Gen.Select(Gen.Enum<AlarmPriority>(), Gen.Int[0, 2], (priority, severity) =>
            (Finding?)new Finding(priority, null, null) { Severity = severity })).Array[2000, 4000];

    [Fact]
    public void A_condition_that_is_present_is_never_shown_as_gone() => Always((_, finding, after) =>
        finding?.Priority is null || after.State is AlarmState.Active or AlarmState.Acknowledged);

    [Fact]
    public void A_high_priority_alarm_clears_only_after_someone_has_seen_it() => Always((before, finding, after) =>
        before is not { Priority: AlarmPriority.High, State: AlarmState.Active or AlarmState.Latched }
        || after.State != AlarmState.Cleared
        || (finding is null && before.State == AlarmState.Latched));

    [Fact]
    public void Only_high_priority_latches() => Always((_, _, after) =>
        after.State != AlarmState.Latched || after.Priority == AlarmPriority.High);

    [Fact]
    public void An_acknowledged_alarm_sounds_again_exactly_when_it_gets_worse() => Always((before, finding, after) =>
        before.State != AlarmState.Acknowledged
        || finding is not { Priority: { } priority, Severity: var severity }
        || after.State == AlarmState.Active == (priority > before.Priority || severity > before.Severity));

    [Fact]
    public void An_acknowledgement_silences_and_never_hides_a_present_condition() => Always((before, finding, after) =>
        finding is not null
        || after.State
        == (before.State is AlarmState.Active or AlarmState.Acknowledged ? AlarmState.Acknowledged : AlarmState.Cleared));

    [Fact]
    public void The_same_event_twice_changes_nothing_more() => Always((_, finding, after) => Next(after, finding) == after);

    private static AlarmStatus Next(AlarmStatus status, Finding? finding) =>
        finding is { } verdict ? status.After(verdict) : status.Acknowledged();

    private static void Always(Func<AlarmStatus, Finding?, AlarmStatus, bool> holds) => Events.Sample(
        events =>
        {
            var status = default(AlarmStatus);
            return events.All(finding => holds(status, finding, status = Next(status, finding)));
        },
        seed: Seed,
        iter: 1);
}
