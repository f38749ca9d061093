using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Daemon.Alarms;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Sessions;

/// <summary>Seeded days of scans, cuts, kills, patients and acknowledgements in three nameless rooms, against a model.</summary>
public sealed class RandomDayTests
{
    private const int Steps = 40, Transients = 4;
    private const double HotC = 47, CoolC = 37;

    // Three steps of 30 s, at 16 equivalent minutes a minute.
    private const double HotDoseMin = 24;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public async Task No_unseen_alarm_and_no_dose_is_lost_and_none_strays(int seed)
    {
        using var folder = new ScratchFolder();
        var random = new Random(seed);
        var settings = SettingsFile.Load(null, Profile.Ablation) with
        {
            Storage = new() { DataDir = folder.Path, Record = seed % 2 == 0, MinFreeMb = 0 },
        };
        Room[] rooms =
            [new("A", study: "1", frame: null), new("B", study: "1", frame: "1.2"), new("C", study: null, frame: null)];
        var daemon = await InProcessDaemon.StartAsync(settings);
        for (var step = 0; step < Steps; step++)
        {
            var room = rooms[random.Next(rooms.Length)];
            var action = random.Next(10);
            if (action < 5)
            {
                room.Name ??= rooms.Count(other => other.Name is not null) is > 0 and var n ? $"scanner-{n + 1}" : "scanner";
                var session = await ScanAsync(daemon, room, isHot: random.Next(2) == 0, isNewPatient: random.Next(3) == 0);
                if (action == 0)
                {
                    await daemon.DisposeAsync();
                    daemon = await InProcessDaemon.StartAsync(settings);
                }

                // For a daemon that is dead, this only frees the recording.
                await session.EndAsync(action == 1 ? SessionOutcome.Cut : SessionOutcome.Closed);
            }
            else if (action == 5)
            {
                await daemon.DisposeAsync();
                daemon = await InProcessDaemon.StartAsync(settings);
            }
            else if (room.Seen.Count > 0)
            {
                // By name, by what was on the screen at the last onset, or by an older one.
                var seen = action == 6 ? null : room.Seen[action == 7 ? random.Next(room.Seen.Count) : ^1];
                daemon.Scanners.Find(room.Name!)!.Acknowledge(AlarmName.TemperatureHigh, seen);
                room.IsUnseen &= seen is not null && seen != room.Seen[^1];
            }

            Assert.All(rooms.Where(each => each.Name is not null), each => Assert.Equal(
                (step, each.Name, each.State), (step, each.Name, HighAlarm(daemon, each)?.State ?? AlarmState.Cleared)));
        }

        await daemon.DisposeAsync();
    }

    private static Alarm? HighAlarm(InProcessDaemon daemon, Room room) =>
        daemon.Scanners.Find(room.Name!)!.View().Alarms.SingleOrDefault(alarm => alarm.Name == AlarmName.TemperatureHigh);

    private static async Task<LiveSession> ScanAsync(InProcessDaemon daemon, Room room, bool isHot, bool isNewPatient)
    {
        var sounds = room.Scan(isHot, isNewPatient);
        var recording = TestScanner.Steady(isHot ? HotC : CoolC, Transients).Simulate(seed: 7).Recording;
        var header = recording.Header with
        {
            StationName = null,
            DeviceKey = room.Serial,
            StudyKey = room.Study,
            FrameKey = room.Frame,
        };
        var session = await daemon.Intake.OpenAsync(header.WithPatient($"{room.Patient}", null, null));
        foreach (var input in ReadoutInput.AllOf(recording))
        {
            await session.AddAsync(input);
        }

        Assert.Equal(room.Name, session.Info.Scanner);
        var scanner = daemon.Scanners.Find(room.Name!)!;
        await Eventually.TrueAsync(() => scanner.View().Reading?.Index == Transients - 1, () => "The scan was not worked off.");
        Assert.Equal(room.DoseMin, scanner.View().Reading!.Cem43Min!.Value, 0.01 + (0.15 * room.DoseMin));
        if (sounds)
        {
            room.Seen.Add(HighAlarm(daemon, room)!.Id);
        }

        return session;
    }

    /// <summary>The model: what a nurse with a notebook would know.</summary>
    private sealed class Room(string serial, string? study, string? frame)
    {
        private bool _isHot;

        public string Serial => serial;

        public string? Study => study;

        public string? Frame => frame;

        public string? Name { get; set; }

        public int Patient { get; private set; }

        public double DoseMin { get; private set; }

        public bool IsUnseen { get; set; }

        /// <summary>The id of each onset.</summary>
        public List<string> Seen { get; } = [];

        public AlarmState State => (_isHot, IsUnseen) switch
        {
            (true, true) => AlarmState.Active,
            (true, false) => AlarmState.Acknowledged,
            (false, true) => AlarmState.Latched,
            _ => AlarmState.Cleared,
        };

        /// <summary>Gives whether the alarm must sound anew.</summary>
        public bool Scan(bool isHot, bool isNewPatient)
        {
            var isNewExam = isNewPatient || study is null;
            var sounds = isHot && (isNewExam || !_isHot);
            Patient += isNewPatient ? 1 : 0;
            DoseMin = (isNewExam ? 0 : DoseMin) + (isHot ? HotDoseMin : 0);
            (_isHot, IsUnseen) = (isHot, IsUnseen || sounds);
            return sounds;
        }
    }
}
