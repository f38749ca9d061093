using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using ThermoMonitor.Daemon.Tests.Live;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>A settings file that sets every released setting starts a daemon, and each is in force.</summary>
public sealed class SettingsTests : IDisposable
{
    // These may hold secrets, so no session stores them. The daemon would refuse the file if it did not know their names.
    private static readonly string[] NeverStored = ["mqtt.broker", "mqtt.password", "http.password"];

    private static readonly string[] Paths =
    [
        "thermometry.calibration", "mqtt.certificateFile", "mqtt.keyFile", "mqtt.caFile", "http.certificateFile", "http.keyFile",
        "storage.dataDir",
    ];

    private readonly ReleaseFiles _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task Every_released_setting_is_in_force()
    {
        using var certificate = TestCertificate.Write(_files.Folder);

        // A broker that never answers stands in for the file's, whose port may be somebody else's.
        using var broker = new TcpListener(IPAddress.Loopback, 0);
        broker.Start();
        using var daemon = await RunningDaemon.StartAsync(
            Cli.StartInfo("serve", "--config", _files["settings.json"], "--broker", $"mqtts://{broker.LocalEndpoint}"));
        using var http = new HttpClient(new HttpClientHandler
        {
            ServerCertificateCustomValidationCallback = (_, peer, _, _) => certificate.Equals(peer),
        });
        http.DefaultRequestHeaders.Authorization =
            new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes("ward:example-for-http")));

        await TestScanner.SendFileAsync(daemon, _files.Recording(ReleaseFiles.Peak));
        var session = (await Cli.RunAsync("sessions", "show", "last", "--config", _files["settings.json"], "--json")).Json();
        using var answer = await http.GetAsync(new Uri(daemon.Page, "api/sessions"), Eventually.Cancellation);

        Assert.Equal(("https", HttpStatusCode.OK), (daemon.Page.Scheme, answer.StatusCode));
        Assert.Equal(53.029, session.GetProperty("summary").GetProperty("temperatureC").GetDouble(), AsReleased.ToleranceC);
        var file = JsonElement.Parse(
            File.ReadAllText(_files["settings.json"]), new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip });
        Assert.All(Surface.Released("settings.txt"), name =>
        {
            var written = Find(file, name);
            if (Paths.Contains(name))
            {
                Assert.Equal(_files[written.GetString()!], Find(session, $"settings.{name}").GetString());
            }
            else if (!NeverStored.Contains(name))
            {
                AsReleased.Values(written, Find(session, $"settings.{name}"), path: name);
            }
        });
    }

    private static JsonElement Find(JsonElement root, string dotted) =>
        dotted.Split('.').Aggregate(root, (group, name) => group.GetProperty(name));
}
