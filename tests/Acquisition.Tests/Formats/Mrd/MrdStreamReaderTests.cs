using System.Buffers;
using System.IO.Pipelines;
using System.Numerics;
using CsCheck;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Thermometry;
using static ThermoMonitor.Acquisition.Tests.Fixtures.MrdBytes;

namespace ThermoMonitor.Acquisition.Tests.Formats.Mrd;

public sealed class MrdStreamReaderTests
{
    private const string Seed = "0N0XIzNsQ0O2";
    private const uint Midnight = 86_400 * 400;

    [Fact]
    public void Samples_are_conjugated_and_discarded_points_dropped_from_every_coil()
    {
        var readout = Read([.. Header(), .. Scan(samples: 4, coils: 2, pre: 1, post: 1, trajectory: 1)]).Readouts.Single();

        Assert.Equal([3, -4, 5, -6, 11, -12, 13, -14], readout.Samples.ToArray());
        Assert.Equal((0.0005, new Vector3(1, 2, 3), 9), (readout.DwellS, readout.PositionMm, readout.PointsBeforeEcho));
    }

    [Fact]
    public void Flags_give_the_kind_and_everything_else_is_skipped()
    {
        int[][] flags = [[], [19], [23], [27], [24], [57], [58], [58, 60], [59]];
        var session = Read(
        [
            1, 0, .. new byte[1024], .. Text(2, "config"), .. Header(), .. Text(5, "hello"), .. Image(), .. Waveform(),
            .. flags.SelectMany(each => Scan(flags: each)), .. Close,
        ]);

        Assert.Equal(
            "Transient,Noise,Navigator,WaterReference,GainSeries55,ExternalGainSeries55,EchoSeries67",
            string.Join(',', session.Readouts.Select(readout => $"{readout.Kind}{readout.TransmitGain}{readout.EchoTimeMs}")));
        Assert.Equal(MrdStreamEnd.Closed, session.End);
    }

    [Theory]
    [InlineData(new[] { Midnight - 600, 0u, 600u }, new[] { 86_398.5, 86_400, 86_401.5 })]
    [InlineData(new[] { 400u, 400u, 400u }, new[] { 1, 2.5, 4 })]
    [InlineData(new[] { 400u, 400u, 1600u }, new[] { 1, 2.5, 4 })]
    [InlineData(new[] { 40_000u, 400u, 4400u }, new[] { 100, 101.5, 111.5 })]
    public void Time_runs_on_through_midnight_standing_stamps_and_a_clock_set_back(uint[] stamps, double[] seconds) =>
        Assert.Equal(seconds, Read([.. Header(), .. stamps.SelectMany(stamp => Scan(stamp))]).Readouts.Select(r => r.TimeS));

    [Fact]
    public void No_flag_of_a_short_readout_ends_a_scan_and_only_compression_is_refused()
    {
        int[] housekeeping = [20, 23, 26, 27, 28, 29, 30, 31];
        foreach (var flag in Enumerable.Range(1, 64).Except([19, 24]))
        {
            var (fid, other) = (Scan(samples: 256), Scan(flags: [flag], samples: 16, dwellUs: 10));
            byte[] stream = [.. Header(Matrix), .. housekeeping.Contains(flag) ? other : [], .. fid, .. other, .. fid];
            if (flag is >= 53 and <= 56)
            {
                Assert.Contains("compressed", Assert.Throws<InputException>(() => Read(stream)).Message);
            }
            else
            {
                Assert.Equal([256, 256], Read(stream).Readouts.Select(readout => readout.Points));
            }
        }

        Assert.Single(Read([.. Header(), .. Scan(flags: [20, 21])]).Readouts);
    }

    [Fact]
    public void Arrays_and_queries_are_skipped()
    {
        byte[] array =
            [6, 4, 7, 0, 1, 0, 2, 0, .. BitConverter.GetBytes(3L), .. BitConverter.GetBytes(5L), .. new byte[3 * 5 * 8]];
        byte[] query = [6, 0, .. new byte[16], .. BitConverter.GetBytes(4L), .. "info"u8];

        var session = Read([.. query, .. Header(), .. array, .. Scan(), .. Close], split: 5);

        Assert.Equal((1, MrdStreamEnd.Closed), (session.Readouts.Count, session.End));
    }

    [Theory]
    [InlineData(36_000_000u, 1500, 1L << 32)]
    [InlineData(86_397_000u, 1500, 86_400_000)]
    [InlineData(7u, 15_000, 1L << 32)]
    [InlineData(uint.MaxValue - 2_000_000, 1_500_000, 1L << 32)]
    [InlineData(7u, 150, 1L << 32)]
    [InlineData(7u, 600, 1L << 32)]
    public void Stamps_are_read_in_the_unit_that_fits_TR_and_a_pause_stays_a_pause(uint first, long step, long wrap)
    {
        double[] repetitions = [0, 1, 2, 3, 5.5, 6.5, 31.5, 32.5];
        var times = Read([.. Header(), .. repetitions.SelectMany(n => Scan((uint)((first + (long)(n * step)) % wrap)))])
            .Readouts.ConvertAll(readout => readout.TimeS);

        Assert.Equal(repetitions.Select(n => n * 1.5), times.Select(time => Math.Round(time - times[0], 3)));
    }

    [Theory]
    [InlineData(600, null)]
    [InlineData(4800, null)]
    [InlineData(1500, "stamp-unit")]
    [InlineData(1000, "stamps-against-tr")]
    public void Stamps_that_are_not_plainly_ticks_are_noted(uint step, string? code)
    {
        using var folder = new ScratchFolder();
        var recording = RecordingReader.Open(
            folder.Write("scan.mrd", [.. Header(), .. Enumerable.Range(0, 6).SelectMany(i => Scan((uint)i * step)), .. Close]));

        Assert.Equal(6, recording.Readouts.Count());
        Assert.Equal(code, recording.NoteList.Notices.Select(note => note.Code).SingleOrDefault());
    }

    [Fact]
    public void A_serial_number_names_one_device_wherever_it_stands()
    {
        static string? Key(string group, string name, string value) =>
            Read(Header($"<{group}><{name}>{value}</{name}></{group}>")).Header!.DeviceKey;

        var key = Key("acquisitionSystemInformation", "deviceSerialNumber", "45407");

        Assert.Equal(key, Key("acquisitionSystemInformation", "deviceID", "45407"));
        Assert.Equal(key, Key("measurementInformation", "measurementID", "45407_81_90_112"));
        Assert.NotEqual(key, Key("measurementInformation", "measurementID", "66001_81_90_112"));
        Assert.Null(Key("measurementInformation", "measurementID", "112"));
    }

    [Fact]
    public void A_navigator_takes_no_repetition_of_its_own()
    {
        var session = Read([.. Header(), .. Enumerable.Range(0, 6).SelectMany(i => Scan(flags: i % 2 == 0 ? [24] : []))]);

        Assert.Equal([0, 1.5, 3], session.Readouts.Where(r => r.Kind == ReadoutKind.Transient).Select(r => r.TimeS));
    }

    [Fact]
    public void Identifiers_leave_the_reader_only_as_digests()
    {
        var header = Read(Header("""
            <subjectInformation><patientName>Müller</patientName></subjectInformation>
            <studyInformation><studyID>4711</studyID></studyInformation>
            <measurementInformation><sequenceName>svs_slaser_dkd</sequenceName>
            <frameOfReferenceUID>1.2.3</frameOfReferenceUID></measurementInformation>
            <acquisitionSystemInformation><stationName>MR 1</stationName></acquisitionSystemInformation>
            """)).Header!;

        Assert.Equal(("MR 1", PulseSequence.SemiLaser), (header.StationName, header.Scan.Sequence));
        Assert.All([header.StudyKey, header.FrameKey, header.PatientKey], key => Assert.Matches("^[0-9a-f]{32}$", key));
        Assert.Null(MrdHeader.Parse(MrdHeader.Format(header)).Session.PatientKey);
    }

    public static TheoryData<byte[], string> Malformed => new()
    {
        { "GET / HTTP/1.1"u8.ToArray(), "Unknown MRD message id" },
        { [0xFF, 3], "Gadgetron" },
        { [6, 4, 5, 0, 1, 0, 1, 0, .. BitConverter.GetBytes(long.MaxValue)], "over the limit" },
        { Scan(), "before the XML header" },
        { [.. Header(), .. Header()], "second MRD header" },
        { Text(3, "<ismrmrdHeader>"), "not well-formed" },
        { Text(3, "<ismrmrdHeader/>"), "H1resonanceFrequency_Hz" },
        { Text(3, "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"), "DTD" },
        { Text(3, string.Concat(Enumerable.Repeat("<a>", 1000))), "nests" },
        { [3, 0, 0xFF, 0xFF, 0xFF, 0xFF], "over the limit" },
        { [.. Header(), .. Scan(samples: 65_535, coils: 65_535, withData: false)], "over the limit" },
        { [.. Header(), .. Scan(samples: 65_535, coils: 65_535, flags: [23], withData: false)], "over the limit" },
        { [.. Header(), .. Scan(samples: 0)], "no data" },
        { [.. Header(), .. Scan(pre: 2, post: 2)], "discard" },
        { [.. Header(), .. Scan(dwellUs: float.NaN)], "dwell" },
        { [.. Header(Matrix), .. Scan(samples: 256, dwellUs: 5)], "imaging" },
        { [.. Header(Matrix), .. Scan(samples: 256, line: 1)], "MRSI" },
        { Header(Parameter("thermomonitor.recordingFormat", "2")), "Update ThermoMonitor" },
    };

    private static string Matrix => "<encoding><encodedSpace><matrixSize><y>16</y></matrixSize></encodedSpace></encoding>";

    [Theory]
    [MemberData(nameof(Malformed), DisableDiscoveryEnumeration = true)]
    public void A_malformed_stream_is_refused_with_its_cause_and_without_a_large_allocation(byte[] stream, string cause)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(stream)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
    }

    [Fact]
    public void What_is_written_is_read_back_whole_however_the_bytes_are_split()
    {
        var readouts = Gen.Select(Gen.Int[1, 3], Gen.Int[1, 70], Gen.Enum<ReadoutKind>(), Gen.Int[0, 2000], Gen.Int).Array[0, 6];
        Gen.Select(readouts, Gen.Int[1, 700]).Sample(
            (shapes, split) =>
            {
                var ticks = Midnight - 3000L;
                var sent = shapes.Select(shape => Make(shape.Item1, shape.Item2, shape.Item3, ticks += shape.Item4, shape.Item5))
                    .ToList();
                var session = Read(Write(sent), split);

                Assert.Equal(Described with { Exam = null }, session.Header! with { Exam = null });
                Assert.Equal(Described.Exam!.ToBytes(), session.Header.Exam!.ToBytes());
                Assert.Equal(sent.Fingerprints(), session.Readouts.Fingerprints());
                Assert.Equal(MrdStreamEnd.Closed, session.End);
            },
            seed: Seed,
            iter: 200,
            threads: 1);
    }

    [Fact]
    public void A_stream_cut_at_any_byte_gives_its_whole_readouts_and_is_known_to_be_cut()
    {
        var sent = Enumerable.Range(0, 3).Select(i => Make(2, 5, ReadoutKind.Transient, 600 * i, i)).ToList();
        var bytes = Write(sent);
        const int Message = 2 + 340 + (2 * 5 * 8);
        for (var length = 0; length < bytes.Length; length++)
        {
            var session = Read(bytes[..length]);
            var whole = Math.Max(0, length - (bytes.Length - 2 - (3 * Message))) / Message;

            Assert.Equal(MrdStreamEnd.Cut, session.End);
            Assert.Equal(sent.Take(whole).Fingerprints(), session.Readouts.Fingerprints());
        }
    }

    [Fact]
    public void A_cut_file_reads_up_to_its_last_whole_transient_with_a_note()
    {
        using var folder = new ScratchFolder();
        var recording = RecordingReader.Open(folder.Write("cut.mrd", [.. Header(), .. Scan(), .. Scan()[..^3]]));

        Assert.Single(recording.Readouts);
        Assert.Contains("cut short", Assert.Single(recording.Notes));
    }

    [Fact]
    public async Task A_message_larger_than_the_pipe_is_consumed_as_it_arrives()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 4096, resumeWriterThreshold: 1024));
        using var reader = new MrdStreamReader(pipe.Reader);
        var reading = reader.ReadAsync(cancellation).AsTask();
        foreach (var chunk in Header().Concat(Scan(samples: 4096, coils: 8)).Chunk(1001))
        {
            await pipe.Writer.WriteAsync(chunk, cancellation);
        }

        Assert.Equal(-65_536, (await reading)!.Samples[^1]);
    }

    private static SessionHeader Described { get; } = Describe(
        new ScanInfo(123.234655) { EchoTimeMs = 13.7, Sequence = PulseSequence.Press, VoxelVolumeMl = 9.1 });

    private static SessionHeader Describe(ScanInfo scan) => new(scan with { RepetitionTimeS = MrdUnits.RepetitionTimeS(1501.3) })
    {
        StationName = "MR <1> & ü",
        ProtocolName = "steam by name only",
        StudyKey = "0123",
        FrameKey = "4567",
        DeviceKey = "89ab",
        Exam = new Thermometer("test", scan).CarryOver(),
    };

    private static string Parameter(string name, string value) =>
        $"<userParameters><userParameterLong><name>{name}</name><value>{value}</value></userParameterLong></userParameters>";

    private static Readout Make(int coils, int points, ReadoutKind kind, long ticks, int seed)
    {
        var random = new Random(seed);
        var readout = new Readout(coils, points, MrdUnits.DwellS(0.001 * (0.1 + random.NextDouble())))
        {
            Kind = kind,
            TimeS = MrdUnits.Seconds(ticks),
            PositionMm = seed % 2 == 0 ? new Vector3(random.NextSingle(), 0, -1) : null,
            TransmitGain = seed % 3 == 0 ? random.Next(3) * 42.1 : null,
            EchoTimeMs = seed % 5 == 0 ? 13.7 : null,
            PointsBeforeEcho = random.Next(9),
        };
        random.NextBytes(System.Runtime.InteropServices.MemoryMarshal.AsBytes(readout.Samples));
        return readout;
    }

    private static byte[] Write(List<Readout> readouts)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var writer = new MrdWriter(bytes);
        writer.WriteHeader(Described);
        readouts.ForEach(writer.WriteReadout);
        writer.WriteClose();
        return bytes.WrittenSpan.ToArray();
    }

    // A stream in memory never makes the reader wait.
    private static (SessionHeader? Header, List<Readout> Readouts, MrdStreamEnd End) Read(byte[] bytes, int split = 4096)
    {
        using var reader = new MrdStreamReader(PipeReader.Create(new Trickle(bytes, split)));
        var header = reader.ReadHeaderAsync().AsTask().GetAwaiter().GetResult();
        var readouts = new List<Readout>();
        while (reader.ReadAsync().AsTask().GetAwaiter().GetResult() is { } readout)
        {
            readouts.Add(readout);
        }

        return (header, readouts, reader.End);
    }

    private sealed class Trickle(byte[] bytes, int most) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(most, buffer.Length)], cancellationToken);
    }
}
