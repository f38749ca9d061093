using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Acquisition.Simulation.Replays;
using ThermoMonitor.Acquisition.Tests.Fixtures;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Tests.Simulation.Replays;

public sealed class ReplayTests : IDisposable
{
    private readonly Recording _recording = new Scenario { Transients = 5, SpectralWidthHz = 2500 }.Simulate(1).Recording;
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public void Dispose() => _listener.Dispose();

    [Fact]
    public async Task The_server_gets_every_readout_and_its_close_ends_the_replay()
    {
        var (replay, received) = Start(MrdBytes.Close);

        Assert.Equal(5, (await replay).Readouts);
        Assert.Equal(_recording.Readouts.Fingerprints(), (await received).Readouts.Fingerprints());
    }

    [Fact]
    public async Task The_server_can_tell_patients_apart_without_learning_who_they_are()
    {
        _listener.Start();
        var keys = new List<string?>();
        foreach (var name in new[] { "first", "first", "second" })
        {
            var replay = new Replay("127.0.0.1", ((IPEndPoint)_listener.LocalEndpoint).Port);
            var sending = replay.SendAsync(
                new(_recording.Header.WithPatient(null, name, null), []), TestContext.Current.CancellationToken);
            keys.Add((await ServeAsync(MrdBytes.Close)).Header.PatientKey);
            await sending;
        }

        Assert.Equal((true, false), (keys[0] == keys[1], keys[1] == keys[2]));
    }

    [Theory]
    [InlineData(true, "too many coils")]
    [InlineData(false, "did not see the session to its end")]
    public async Task A_refusal_or_a_hang_up_is_an_error(bool explains, string message)
    {
        var (replay, _) = Start(explains ? [.. MrdBytes.Text(5, "ERROR too many coils"), .. MrdBytes.Close] : []);

        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => replay)).Message);
    }

    [Fact]
    public void The_wait_after_an_old_water_reference_is_cut_and_a_pause_in_the_scan_is_kept()
    {
        var pace = new ReplayPace(repetitionTimeS: 2);
        double Due(ReadoutKind kind, double timeS) => pace.DueS(new Readout(1, 1, 0.001) { Kind = kind, TimeS = timeS });

        Assert.Equal(
            [0, 2, 32], [Due(ReadoutKind.WaterReference, 100), Due(ReadoutKind.Transient, 640), Due(ReadoutKind.Transient, 670)]);
    }

    private (Task<ReplayResult> Replay, Task<Session> Received) Start(byte[] answer)
    {
        _listener.Start();
        var replay = new Replay("127.0.0.1", ((IPEndPoint)_listener.LocalEndpoint).Port) { Speed = double.PositiveInfinity };
        return (replay.SendAsync(_recording, TestContext.Current.CancellationToken), ServeAsync(answer));
    }

    private async Task<Session> ServeAsync(byte[] answer)
    {
        using var client = await _listener.AcceptTcpClientAsync();
        using var reader = new MrdStreamReader(PipeReader.Create(client.GetStream()));
        var readouts = new List<Readout>();
        while (await reader.ReadAsync() is { } readout)
        {
            readouts.Add(readout);
        }

        await client.GetStream().WriteAsync(answer);
        return new((await reader.ReadHeaderAsync())!, readouts);
    }

    private sealed record Session(SessionHeader Header, List<Readout> Readouts);
}
