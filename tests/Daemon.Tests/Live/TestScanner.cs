using System.Buffers;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using System.Text;
using ThermoMonitor.Acquisition.Formats.Mrd;
using ThermoMonitor.Acquisition.Simulation;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Daemon.Tests.Live;

/// <summary>The scanner's end of the socket, under a test's control message by message.</summary>
internal sealed class TestScanner(int port, string from = "127.0.0.1") : IDisposable
{
    private readonly TcpClient _client = Connect(port, from);

    /// <summary>A scan at one temperature. Its TR is so long that no pause of a test is a lost signal.</summary>
    public static Scenario Steady(double temperatureC, int transients = 12) =>
        new() { Transients = transients, RepetitionTimeS = 30, TemperatureC = _ => temperatureC };

    /// <summary>A scan of 30 transients that passes 45 °C at the 11th and is back below it from the 21st.</summary>
    public static Scenario HeatAndCool { get; } =
        Steady(0, 30) with { TemperatureC = timeS => 48.5 - (0.75 * Math.Abs((timeS / 30) - 15)) };

    /// <summary>A header as a scanner would write it, with its identifiers in the clear.</summary>
    public static byte[] Header(
        string? station,
        string? study = null,
        string? patient = null,
        string? frame = null,
        double trMs = 30_000,
        string? serial = null,
        string? protocol = null)
    {
        static string Element(string name, string? text) =>
            text is null ? "" : new System.Xml.Linq.XElement(name, text).ToString();

        var xml = Encoding.UTF8.GetBytes($"""
            <ismrmrdHeader xmlns="http://www.ismrm.org/ISMRMRD">
              <subjectInformation>{Element("patientName", patient)}{Element("patientID", patient)}</subjectInformation>
              <studyInformation>{Element("studyID", study)}</studyInformation>
              <measurementInformation>
                {Element("protocolName", protocol ?? station)}{Element("frameOfReferenceUID", frame)}
              </measurementInformation>
              <acquisitionSystemInformation>
                {Element("deviceSerialNumber", serial)}{Element("stationName", station)}
              </acquisitionSystemInformation>
              <experimentalConditions><H1resonanceFrequency_Hz>127750000</H1resonanceFrequency_Hz></experimentalConditions>
              <sequenceParameters><TR>{trMs}</TR></sequenceParameters>
            </ismrmrdHeader>
            """);
        return [3, 0, .. BitConverter.GetBytes(xml.Length), .. xml];
    }

    public static byte[] Bytes(Action<MrdWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        write(new(buffer));
        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>Connects, and sends a header and every readout of the scenario, but no close.</summary>
    public static async Task<TestScanner> StartAsync(RunningDaemon daemon, byte[] header, Scenario scenario)
    {
        var scanner = new TestScanner(daemon.MrdPort);
        await scanner.SendAsync(header);
        await scanner.SendAsync(scenario.Simulate(seed: 7).Recording.Readouts);
        return scanner;
    }

    /// <summary>Runs a whole session, which the daemon must close without complaint.</summary>
    public static async Task ScanAsync(RunningDaemon daemon, byte[] header, Scenario scenario)
    {
        using var scanner = await StartAsync(daemon, header, scenario);
        Assert.Empty(await scanner.CloseAsync());
    }

    /// <summary>Sends a file's bytes as they are.</summary>
    public static async Task SendFileAsync(RunningDaemon daemon, string path)
    {
        using var scanner = new TestScanner(daemon.MrdPort);
        await scanner.SendAsync(await File.ReadAllBytesAsync(path, Eventually.Cancellation));
        Assert.Empty(await scanner.AnswerAsync());
    }

    public async Task SendAsync(byte[] bytes) => await _client.GetStream().WriteAsync(bytes, Eventually.Cancellation);

    public async Task SendAsync(IEnumerable<Readout> readouts)
    {
        foreach (var readout in readouts)
        {
            using (readout)
            {
                await SendAsync(Bytes(writer => writer.WriteReadout(readout)));
            }
        }
    }

    public async Task<string> CloseAsync()
    {
        await SendAsync(Bytes(writer => writer.WriteClose()));
        return await AnswerAsync();
    }

    /// <summary>The daemon's text messages, up to its close.</summary>
    public async Task<string> AnswerAsync()
    {
        using var reader = new MrdStreamReader(PipeReader.Create(_client.GetStream()));
        var answer = "";
        while (await reader.ReadTextAsync(Eventually.Cancellation).AsTask().WaitAsync(Eventually.Limit) is { } text)
        {
            answer += text;
        }

        Assert.Equal(MrdStreamEnd.Closed, reader.End);
        return answer;
    }

    public void Dispose() => _client.Dispose();

    private static TcpClient Connect(int port, string from)
    {
        var client = new TcpClient(new IPEndPoint(IPAddress.Parse(from), 0)) { NoDelay = true };
        client.Connect(IPAddress.Loopback, port);
        return client;
    }
}
