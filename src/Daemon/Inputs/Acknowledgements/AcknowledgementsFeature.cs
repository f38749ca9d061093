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
        if (await WebRequest.ReadAsync(context) is { } request)
        {
            var scanners = context.RequestServices.GetRequiredService<ScannerRegistry>();
            context.Response.StatusCode = Take(scanners.Find(request.Scanner), request);
        }
    }

    private static int Take(MonitoredScanner? scanner, WebRequest request)
    {
        if (scanner is null)
        {
            return StatusCodes.Status404NotFound;
        }

        if (Acknowledgement.Parse(new(request.Body)) is not { } seen)
        {
            return StatusCodes.Status400BadRequest;
        }

        scanner.Acknowledge(seen.Name, seen.Id, request.By);
        return StatusCodes.Status204NoContent;
    }
}
