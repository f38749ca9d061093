using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Outputs.Telemetry;

internal static class TelemetryFeature
{
    /// <summary>The OTEL_* variables, which are all that the host takes from the environment.</summary>
    public static IEnumerable<KeyValuePair<string, string?>> StandardVariables() => Environment.GetEnvironmentVariables().Keys
        .Cast<string>()
        .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
        .Select(name => KeyValuePair.Create(name, Environment.GetEnvironmentVariable(name)));

    /// <summary>Prometheus always; OTLP for each signal that the standard variables give an endpoint.</summary>
    public static IServiceCollection AddTelemetry(this IServiceCollection services, IConfiguration environment)
    {
        var telemetry = services.AddSingleton(_ => new Instruments(Instruments.Exported))
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource
                .AddService(Instruments.Exported, serviceVersion: Product.Version)
                .AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics
                .AddMeter(Instruments.Exported, "System.Runtime")
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));

        if (OtlpSignal.Of("METRICS", environment) is { } ofMetrics)
        {
            telemetry.WithMetrics(metrics => metrics.AddOtlpExporter(ofMetrics.Configure));
        }

        if (OtlpSignal.Of("TRACES", environment) is { } ofTraces)
        {
            telemetry.WithTracing(traces => traces.AddSource(Instruments.Exported).AddOtlpExporter(ofTraces.Configure));
        }

        if (OtlpSignal.Of("LOGS", environment) is { } ofLogs)
        {
            telemetry.WithLogging(
                logs => logs.AddOtlpExporter(ofLogs.Configure), options => options.IncludeFormattedMessage = true);
        }

        return services;
    }

    /// <summary>The metrics and traces of sessions, made with whichever <see cref="Instruments"/> the host has.</summary>
    public static IServiceCollection AddSessionTelemetry(this IServiceCollection services) => services
        .AddSingleton<ISessionSink, MetricsSink>()
        .AddSingleton<ISessionSink, TraceSink>()
        .AddHostedService<ScannerGauges>();

    public static void MapTelemetry(this WebApplication app)
    {
        app.Lifetime.ApplicationStarted.Register(app.Services.GetRequiredService<Instruments>().Zero);

        // The web server starts after everything else, so to be answered at all is to be ready.
        var stopping = app.Lifetime.ApplicationStopping;
        app.MapMethods("/healthz", [HttpMethods.Get, HttpMethods.Head], context =>
            (stopping.IsCancellationRequested ? Results.Text("stopping", statusCode: 503) : Results.Text(Health(app.Services)))
            .ExecuteAsync(context));

        // OTEL_SDK_DISABLED leaves a provider with no exporter.
        if (!string.Equals(app.Configuration["OTEL_SDK_DISABLED"], "true", StringComparison.OrdinalIgnoreCase))
        {
            app.MapPrometheusScrapingEndpoint();
        }
    }

    // Still 200: a daemon that monitors must not be restarted, or taken out of service, for its disk or its broker.
    private static string Health(IServiceProvider services) =>
        services.GetServices<IHealthReporter>().Select(part => part.Ailment).OfType<string>().ToList() is [_, ..] ailments
            ? $"degraded: {string.Join(", ", ailments)}"
            : "ok";
}
