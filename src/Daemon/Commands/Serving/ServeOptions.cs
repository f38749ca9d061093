using System.CommandLine;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Outputs.Telemetry;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Commands.Serving;

/// <summary>The options that <c>serve</c> and <c>demo</c> share.</summary>
internal sealed class ServeOptions
{
    private readonly Option<int?> _mrdPort = Port("--mrd-port", "The port for scanners", 9002);
    private readonly Option<int?> _mqttPort = Port("--mqtt-port", "The embedded broker's port", 1883);
    private readonly Option<int?> _httpPort = Port("--http-port", "The port for the dashboard, /healthz and /metrics", 8080);
    private readonly Option<string?> _broker = Text(
        "--broker", "mqtt[s]://HOST:PORT", "A broker to use instead of the embedded one.");
    private readonly Option<string?> _station = Text(
        "--station", "NAME", "This daemon's level in MQTT topics. [default: the machine's name]");
    private readonly Option<string?> _dataDir;
    private readonly Option<LogFormat?> _logFormat = Choice.Option<LogFormat>(
        "--log-format", "The form of the logs. [default: text]");

    private readonly Option<string?> _listen =
        Text(
            "--listen",
            "ADDRESS",
            "The address of all three ports. Any but loopback needs credentials and an allow-list. [default: 127.0.0.1]");

    private readonly Option<bool> _returnImage = new("--return-image")
    {
        Description = "Answer each scan's close with a picture of its result, for the scanner's console.",
    };

    private readonly SettingsOptions _settings;

    /// <summary>Adds the options to the command, with the defaults that its help is to give.</summary>
    public ServeOptions(Command command, string defaultProfile = SettingsOptions.UsualProfile, string? defaultDataDir = null)
    {
        _dataDir = DataDirOption(defaultDataDir);
        foreach (var option in new Option[] { _mrdPort, _mqttPort, _httpPort, _listen, _broker, _station, _dataDir, _logFormat })
        {
            command.Add(option);
        }

        _settings = new(command, defaultProfile);
        command.Add(_returnImage);
    }

    public static Option<string?> DataDirOption(string? byDefault = null) => Text(
        "--data-dir",
        "DIR",
        $"The folder of recordings and the database. [default: {byDefault ?? "thermomonitor in the user's local data"}]");

    public LogFormat LogFormatOf(ParseResult parsed) => parsed.GetValue(_logFormat) ?? LogFormat.Text;

    public ChosenSettings Load(ParseResult parsed, Profile defaultProfile = Profile.Research)
    {
        var chosen = _settings.Load(parsed, defaultProfile);
        var (file, listen) = (chosen.Monitor, parsed.GetValue(_listen));
        var station = parsed.GetValue(_station) ?? file.Station;
        if (station is not null && !Topics.IsLevel(station))
        {
            throw new InputException(
                $"The station '{station}' cannot be a topic level. Leave out '/', '+', '#' and control characters.");
        }

        return chosen with
        {
            Monitor = file with
            {
                Station = station,
                Mrd = file.Mrd with
                {
                    Address = listen ?? file.Mrd.Address,
                    Port = parsed.GetValue(_mrdPort) ?? file.Mrd.Port,
                    ReturnImage = parsed.GetValue(_returnImage) || file.Mrd.ReturnImage,
                },
                Mqtt = file.Mqtt with
                {
                    Address = listen ?? file.Mqtt.Address,
                    Port = parsed.GetValue(_mqttPort) ?? file.Mqtt.Port,
                    Broker = parsed.GetValue(_broker) ?? file.Mqtt.Broker,
                    Password = Environment.GetEnvironmentVariable("THERMOMONITOR_MQTT_PASSWORD") ?? file.Mqtt.Password,
                },
                Http = file.Http with
                {
                    Address = listen ?? file.Http.Address,
                    Port = parsed.GetValue(_httpPort) ?? file.Http.Port,
                    Password = Environment.GetEnvironmentVariable("THERMOMONITOR_HTTP_PASSWORD") ?? file.Http.Password,
                },
                Storage = file.Storage with { DataDir = parsed.GetValue(_dataDir) ?? file.Storage.DataDir },
            },
        };
    }

    private static Option<string?> Text(string name, string helpName, string description) => new(name)
    {
        HelpName = helpName,
        Description = description,
        Validators =
        {
            result =>
            {
                if (result.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
                {
                    result.AddError($"{name} is empty.");
                }
            },
        },
    };

    private static Option<int?> Port(string name, string description, int byDefault) => new(name)
    {
        HelpName = "PORT",
        Description = $"{description}; 0 takes any that is free. [default: {byDefault}]",
        CustomParser = result =>
        {
            if (!ushort.TryParse(result.Tokens[0].Value, out var port))
            {
                result.AddError($"{name} must be a port from 0 to 65535, not '{result.Tokens[0].Value}'.");
            }

            return port;
        },
    };
}
