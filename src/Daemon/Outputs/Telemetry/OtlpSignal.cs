using OpenTelemetry.Exporter;
using ThermoMonitor.Acquisition;

namespace ThermoMonitor.Daemon.Outputs.Telemetry;

/// <summary>
/// One signal's own OTEL_EXPORTER_OTLP_* variables. An exporter added for one signal reads only the general ones.
/// </summary>
internal sealed class OtlpSignal(string signal, IConfiguration environment, Uri? endpoint)
{
    /// <summary>Null if the signal is not to be exported.</summary>
    public static OtlpSignal? Of(string signal, IConfiguration environment)
    {
        var variable = $"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT";
        if (environment[$"OTEL_{signal}_EXPORTER"] == "none")
        {
            return null;
        }

        if (environment[variable] is not { Length: > 0 } own)
        {
            return string.IsNullOrEmpty(environment["OTEL_EXPORTER_OTLP_ENDPOINT"]) ? null : new(signal, environment, null);
        }

        return Uri.TryCreate(own, UriKind.Absolute, out var endpoint) && endpoint.Scheme is "http" or "https"
            ? new(signal, environment, endpoint)
            : throw new InputException($"{variable} is no address. Write it as http://HOST:PORT/PATH, or unset it.");
    }

    public void Configure(OtlpExporterOptions options)
    {
        options.Protocol = Variable("PROTOCOL") switch
        {
            "grpc" => OtlpExportProtocol.Grpc,
            "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
            _ => options.Protocol,
        };
        options.Headers = Variable("HEADERS") ?? options.Headers;
        options.TimeoutMilliseconds = int.TryParse(Variable("TIMEOUT"), out var ms) && ms > 0 ? ms : options.TimeoutMilliseconds;

        // Only when it is the signal's own, as an endpoint that is set gets no path added.
        if (endpoint is not null)
        {
            options.Endpoint = endpoint;
        }
    }

    private string? Variable(string name) =>
        environment[$"OTEL_EXPORTER_OTLP_{signal}_{name}"] is { Length: > 0 } text ? text : null;
}
