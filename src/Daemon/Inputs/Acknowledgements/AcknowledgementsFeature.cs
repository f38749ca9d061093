using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Inputs.Acknowledgements;

/// <summary>Acknowledgements of alarms, over MQTT and HTTP.</summary>
internal static partial class AcknowledgementsFeature
{
    public static IServiceCollection AddAcknowledgements(this IServiceCollection services) =>
        services.AddHostedService<MqttAcknowledgements>();

    public static void MapAcknowledgements(this WebApplication app) =>
        app.MapPost("/api/scanners/{scanner}/ack", AcknowledgeAsync);

    [LoggerMessage(LogLevel.Warning, "Ignored an acknowledgement that names no known scanner and alarm")]
    public static partial void AckIgnored(this ILogger logger);

    private static async Task AcknowledgeAsync(HttpContext context)
    {
        // A form on another site can post without asking first, but never JSON.
        if (!context.Request.HasJsonContentType())
        {
            context.Response.StatusCode = StatusCodes.Status415UnsupportedMediaType;
            return;
        }

        if (context.Request.ContentLength > Topics.MaxRequestBytes)
        {
            context.Response.StatusCode = StatusCodes.Status413PayloadTooLarge;
            return;
        }

        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        var scanners = context.RequestServices.GetRequiredService<ScannerRegistry>();
        context.Response.StatusCode = Take(scanners.Find((string)context.GetRouteValue("scanner")!), body.ToArray());
    }

    private static int Take(MonitoredScanner? scanner, byte[] body)
    {
        if (scanner is null)
        {
            return StatusCodes.Status404NotFound;
        }

        if (Acknowledgement.Parse(new(body)) is not { } seen)
        {
            return StatusCodes.Status400BadRequest;
        }

        scanner.Acknowledge(seen.Name, seen.Id);
        return StatusCodes.Status204NoContent;
    }
}
