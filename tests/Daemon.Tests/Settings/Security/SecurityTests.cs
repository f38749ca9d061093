using System.Net;
using System.Text;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Settings;
using ThermoMonitor.Daemon.Settings.Security;
using ThermoMonitor.Daemon.Tests.Live;
using static ThermoMonitor.Daemon.Tests.Live.TestScanner;

namespace ThermoMonitor.Daemon.Tests.Settings.Security;

public sealed class SecurityTests(SharedDaemon shared)
{
    [Fact]
    public async Task Listening_beyond_loopback_unguarded_is_refused_with_every_reason()
    {
        using var folder = new ScratchFolder();

        var result = await Cli.RunAsync(RunningDaemon.Arguments(folder.Path, "--listen", "0.0.0.0"));

        Assert.Equal(2, result.ExitCode);
        Assert.All(["mrd.allow", "mqtt.password", "http.password"], (string setting) => Assert.Contains(setting, result.Error));
    }

    [Fact]
    public void With_its_guards_it_may_listen_anywhere()
    {
        var guarded = new MonitorSettings
        {
            Mrd = new() { Address = "::", Allow = ["10.0.0.5"] },
            Mqtt = new() { Address = "0.0.0.0", Broker = "mqtt://broker" },
            Http = new() { Address = "0.0.0.0", Username = "ward", Password = "hush" },
        };

        Exposure.Check(guarded);
        Assert.Throws<InputException>(() => Exposure.Check(guarded with { Http = guarded.Http with { Password = "" } }));
    }

    [Theory]
    [InlineData("10.0.0.5", true)]
    [InlineData("::ffff:10.0.0.5", true)]
    [InlineData("10.0.0.6", false)]
    [InlineData("10.1.2.200", true)]
    [InlineData("127.0.0.1", false)]
    public void The_allow_list_takes_addresses_and_networks(string address, bool admitted) =>
        Assert.Equal(admitted, new AllowList(["10.0.0.5", "10.1.2.0/24"]).Admits(IPAddress.Parse(address)));

    [Theory]
    [InlineData("10.1")]
    [InlineData("scanner.example")]
    [InlineData("10.0.0.0/40")]
    public void A_doubtful_allow_list_entry_is_refused(string entry) =>
        Assert.Throws<InputException>(() => new AllowList([entry]));

    [Fact]
    public async Task Each_port_keeps_its_guard_over_TLS()
    {
        using var folder = new ScratchFolder();
        using var certificate = TestCertificate.Write(folder);
        const string guard =
            """{ "username": "ward", "password": "hush", "certificateFile": "cert.pem", "keyFile": "key.pem" }""";
        File.WriteAllText(
            folder.File("s.json"), $$"""{ "mrd": { "allow": "192.0.2.1" }, "mqtt": {{guard}}, "http": {{guard}} }""");
        using var daemon = await RunningDaemon.StartAsync(folder.File("data"), "--config", folder.File("s.json"));

        using var scanner = new TestScanner(daemon.MrdPort);
        Assert.Contains("allow-list", await scanner.AnswerAsync());

        await Assert.ThrowsAsync<UnauthorizedAccessException>(() => LogInAsync("guess"));
        using var heard = await LogInAsync("hush");
        await heard.WaitAsync("status");

        using var http = new HttpClient(new HttpClientHandler
        {
            ServerCertificateCustomValidationCallback = (_, peer, _, _) => certificate.Equals(peer),
        });
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(http, daemon, "healthz"));
        foreach (var path in (string[])["", "metrics", "api/sessions"])
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(http, daemon, path));
            Assert.Equal(
                HttpStatusCode.Unauthorized, await StatusAsync(http, daemon, path, "Authorization", Basic("ward:guess")));
            Assert.Equal(HttpStatusCode.OK, await StatusAsync(http, daemon, path, "Authorization", Basic("ward:hush")));
        }

        var wrong = Enumerable.Range(0, 24).Select(_ => StatusAsync(http, daemon, "", "Authorization", Basic("ward:guess")));
        Assert.Contains(HttpStatusCode.TooManyRequests, await FirstFewAsync(wrong));

        // The rest are waiting their turn.
        static async Task<List<HttpStatusCode>> FirstFewAsync(IEnumerable<Task<HttpStatusCode>> requests) =>
            await Task.WhenEach(requests).Take(10).Select(request => request.Result).ToListAsync();

        static string Basic(string login) => $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(login))}";

        Task<Subscriber> LogInAsync(string password) => Subscriber.ConnectAsync(daemon.MqttPort, "#", options => options
            .WithCredentials("ward", password)
            .WithTlsOptions(tls => tls.WithCertificateValidationHandler(peer => certificate.Equals(peer.Certificate))));
    }

    [Theory]
    [InlineData("Host", "rebound.example")]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    public async Task Other_origins_and_host_names_can_neither_read_nor_acknowledge(string header, string value)
    {
        var daemon = await shared.GetAsync();
        using var http = new HttpClient();

        foreach (var path in (string[])["api/sessions", "api/events", "metrics", "api/scanners/any/ack"])
        {
            Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(http, daemon, path, header, value));
        }
    }

    [Fact]
    public async Task No_identifier_reaches_MQTT_logs_metrics_or_the_disk()
    {
        var (daemon, heard) = await shared.WatchAsync("private");
        using var _ = heard;

        await ScanAsync(
            daemon, Header("private", study: "SECRET-STUDY", patient: "SECRET-PATIENT", frame: "SECRET-UID"), HeatAndCool);
        await heard.WaitAsync("session", "ended");

        Assert.DoesNotContain("SECRET", string.Concat(heard.All) + daemon.Log + await daemon.GetAsync("metrics"));
        var files = Directory.GetFiles(shared.DataDir, "*", SearchOption.AllDirectories);
        foreach (var path in files.Where(path => new FileInfo(path).Length > 0))
        {
            using var file = new StreamReader(
                File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.Latin1);
            Assert.DoesNotContain("SECRET", await file.ReadToEndAsync(Eventually.Cancellation), StringComparison.Ordinal);
        }
    }

    private static async Task<HttpStatusCode> StatusAsync(
        HttpClient http, RunningDaemon daemon, string path, string header = "Accept", string value = "*/*")
    {
        var method = path.EndsWith("/ack", StringComparison.Ordinal) ? HttpMethod.Post : HttpMethod.Get;
        using var request = new HttpRequestMessage(method, new Uri(daemon.Page, path)) { Headers = { { header, value } } };
        using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Eventually.Cancellation);
        return response.StatusCode;
    }
}
