using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Formats.LcModel;

/// <summary>What a .RAW file usually lacks, since LCModel has it from a control file.</summary>
internal sealed record RawParameters(double? FrequencyMHz = null, double? DwellS = null)
{
    public double? EchoTimeMs { get; init; }

    public PulseSequence? Sequence { get; init; }

    public RawParameters Or(RawParameters other) => new(FrequencyMHz ?? other.FrequencyMHz, DwellS ?? other.DwellS)
    {
        EchoTimeMs = EchoTimeMs ?? other.EchoTimeMs,
        Sequence = Sequence ?? other.Sequence,
    };
}

/// <summary>An LCModel .RAW or .H2O file: one FID as text, in the NIfTI-MRS sense.</summary>
internal sealed record RawFile(float[] Samples, RawParameters Stated)
{
    public static RawFile Read(string path) => FileErrors.Naming(path, () => Of(NamelistFile.Read(path)));

    public static RawFile Of(List<Namelist> lists)
    {
        var data = lists.Find(list => list.Name == "NMID") ?? throw new InputException(lists.Exists(list => list.Name == "BASIS1")
            ? "This is an LCModel basis, and not a scan. Give it to 'fit' as --basis."
            : "It has no $NMID, so it is no LCModel .RAW file or its start is damaged. Write it again.");
        if (lists.Find(list => !ReferenceEquals(list, data) && list.Numbers.Count > 0) is { } second)
        {
            throw NamelistFile.Error(second.Line, "A second run of numbers begins, and only files of one FID are read.");
        }

        Namelist With(string key) => lists.Find(list => list.Text(key) is not null) ?? data;
        double? Stated(string key) => With(key).Positive(key);
        var points = Stated("NUNFIL") ?? (data.Numbers.Count / 2);
        if (data.Numbers.Count != 2 * points || points == 0)
        {
            throw NamelistFile.Error(data.LastLine, $"The FID ends after {data.Numbers.Count} numbers, which is not all of it.");
        }

        if (data.IsTrue("SEQACQ"))
        {
            throw data.Error("SEQACQ", "SEQACQ marks samples that were taken in turn, which are not read.");
        }

        InputLimits.CheckShape(1, (long)points);
        var (scale, sense) = ((data.Positive("TRAMP") ?? 1) / (data.Positive("VOLUME") ?? 1), data.IsTrue("BRUKER") ? -1 : 1);
        var samples = new float[data.Numbers.Count];
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = (float)(data.Numbers[i] * scale * (i % 2 == 0 ? 1 : sense));
        }

        return Array.TrueForAll(samples, float.IsFinite)
            ? new(samples, new(Stated("HZPPPM"), Stated("DELTAT") ?? Stated("dwellTime"))
            {
                EchoTimeMs = Stated("ECHOT"),
                Sequence = SequenceNames.Recognise(With("SEQ").Text("SEQ")),
            })
            : throw data.Error("TRAMP", "TRAMP over VOLUME makes the samples too large.");
    }

    public ExportedScan ToScan(RawParameters known)
    {
        if (known is not { FrequencyMHz: { } frequencyMHz, DwellS: { } dwellS })
        {
            (bool Lacks, string What, string Key, string Option)[] needs =
            [
                (known.FrequencyMHz is null, "its field", "HZPPPM (MHz)", "--frequency-mhz"),
                (known.DwellS is null, "its dwell time", "DELTAT (seconds)", "--spectral-width-hz"),
            ];
            var lacking = Array.FindAll(needs, need => need.Lacks);
            throw new InputException(
                $"This LCModel file does not give {string.Join(" or ", lacking.Select(need => need.What))}. Give 'fit' "
                + $"{string.Join(" and ", lacking.Select(need => need.Option))}, or the scan's --basis; or, for any command, add "
                + $"{string.Join(" and ", lacking.Select(need => need.Key))} to a $SEQPAR in the file.");
        }

        InputLimits.CheckDwell(dwellS);
        var scan = ExportedScan.Describe(frequencyMHz, null, known.EchoTimeMs, null) with { Sequence = known.Sequence };
        return new(new SessionHeader(scan), [new ExportedFid([Samples], dwellS)]);
    }
}

/// <summary>LCModel's time-domain files. One that states its field and dwell time is a recording like any other.</summary>
internal sealed class RawFormat : WholeFileFormat
{
    public override Recognition Recognise(ReadOnlySpan<byte> start, string extension)
    {
        var text = TextDecoding.Decode(start);
        bool Has(string name) =>
            text.Contains($"${name}", StringComparison.OrdinalIgnoreCase)
                || text.Contains($"&{name}", StringComparison.OrdinalIgnoreCase);
        if (!text.Contains('\0', StringComparison.Ordinal) && (Has("NMID") || Has("BASIS1")))
        {
            return Recognition.FirstBytes;
        }

        return extension is ".RAW" or ".H2O" && !start.Contains((byte)0) ? Recognition.Name : Recognition.None;
    }

    public override ExportedScan Read(string path)
    {
        var file = RawFile.Read(path);
        return file.ToScan(file.Stated);
    }
}
