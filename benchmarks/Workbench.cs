using System.Diagnostics;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation;

namespace ThermoMonitor.Benchmarks;

/// <summary>The published program, a scratch folder, and the baseline's workload as MRD messages.</summary>
internal sealed class Workbench : IDisposable
{
    /// <summary>
    /// The baseline's signal: 32 coils, 4096 points, unsuppressed water. Its transients are sent round and round.
    /// </summary>
    public static readonly Scenario Workload = new()
    {
        Coils = 32,
        Points = 4096,
        SpectralWidthHz = 4000,
        Transients = 61,
        RepetitionTimeS = 1,
    };

    private readonly Recording _recording = Workload.Simulate(1).Recording;

    private Workbench() => Transients = [.. _recording.Readouts.Select(readout => Encode(writer =>
    {
        // A clock that stands still makes the daemon count by TR, so messages can be sent again.
        readout.TimeS = 0;
        writer.WriteReadout(readout);
    }))];

    public string Folder { get; } = Directory.CreateTempSubdirectory("thermomonitor-benchmarks-").FullName;

    public byte[][] Transients { get; }

    public static async Task<Workbench> PrepareAsync()
    {
        var bench = new Workbench();
        string[] publish =
        [
            "publish",
            "src/Daemon",
            "-c",
            "Release",
            "-o",
            Path.Combine(bench.Folder, "program"),
            "--disable-build-servers",
        ];
        using var build = Process.Start(new ProcessStartInfo("dotnet", publish) { RedirectStandardOutput = true })!;
        var log = await build.StandardOutput.ReadToEndAsync();
        await build.WaitForExitAsync();
        return build.ExitCode == 0 ? bench : throw new InvalidOperationException($"Run this from the repository's root.\n{log}");
    }

    public static byte[] Encode(Action<MrdWriter> write)
    {
        using var bytes = new MemoryStream();
        write(new MrdWriter(bytes));
        return bytes.ToArray();
    }

    public byte[] Header(string station) =>
        Encode(writer => writer.WriteHeader(_recording.Header with { StationName = station }));

    public ProcessStartInfo Program(params string[] arguments) =>
        new(Path.Combine(Folder, "program", "thermomonitor"), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
